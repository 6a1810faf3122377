using System.IO.Compression;
using System.Numerics;
using System.Text;
using SoftSensor.Mqtt.Serving.Assets;
using SoftSensor.Storage;

namespace SoftSensor.Mqtt.Serving.State;

/// <summary>
/// Keeps the readings that late references need. New ones are appended, and the file is rewritten when it has grown enough. Each entry
/// is a mark that names the format and the model, a checksum, and an asset's name and export, compressed.
/// </summary>
internal sealed class HistoryFile(string path, ResolvedSettings plan, SensorContext context, IEnumerable<AssetState> states)
    : PacedFile(path, plan.Settings.Flush!.Value, context)
{
    private const int FormatVersion = 1, SpareBytes = 1 << 20;

    private readonly byte[] mark = Encoding.UTF8.GetBytes($"\n{FormatVersion} {plan.Fleet.Model.Fitted.Fingerprint}");
    private long roomToAppend;

    public HistoryFile Load(Func<string, AssetState> find)
    {
        try
        {
            ReadOnlySpan<byte> bytes = InputFile.Read(FilePath, MaxMegabytes).Span;
            foreach (Range range in bytes.Split(mark))
            {
                if (bytes[range] is [_, _, _, _, .. var packed] && BitConverter.ToUInt32(bytes[range]) == Checksum(packed.ToArray()))
                {
                    using var entry = new BinaryReader(new BrotliStream(new MemoryStream(packed.ToArray()), CompressionMode.Decompress));
                    find(entry.ReadString()).Sensor.ImportHistory(entry.ReadBytes(entry.ReadInt32()));
                }
            }
        }
        catch (Exception error) when (error is InvalidInputException or InvalidDataException)
        {
            // The file is missing, or cannot be used. What could be read stands, and the first save replaces it.
        }

        return this;
    }

    protected override Action? TakeChanges()
    {
        if (Changed.Count == 0 && Trouble is null)
        {
            return null;
        }

        bool appends = roomToAppend > 0 && Trouble is null;
        (string Asset, byte[] Bytes)[] exports = [.. (appends ? Changed : states)
            .Select(state => (state.Name, Bytes: state.Sensor.ExportHistory(appends).ToArray())).Where(export => export.Bytes is not [])];
        long length = exports.Sum(export => (long)export.Bytes.Length);
        roomToAppend = appends ? roomToAppend - length : length + SpareBytes;
        return appends ? () => Append(exports.Select(Entry)) : () => Replace(exports.Select(Entry));
    }

    private static uint Checksum(byte[] bytes) => bytes.Aggregate(uint.MaxValue, BitOperations.Crc32C);

    private byte[] Entry((string Asset, byte[] Bytes) export)
    {
        using var packed = new MemoryStream();
        using (var entry = new BinaryWriter(new BrotliStream(packed, CompressionLevel.Optimal)))
        {
            entry.Write(export.Asset);
            entry.Write(export.Bytes.Length);
            entry.Write(export.Bytes);
        }

        return [.. mark, .. BitConverter.GetBytes(Checksum(packed.ToArray())), .. packed.ToArray()];
    }
}
