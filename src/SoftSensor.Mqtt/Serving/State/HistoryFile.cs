using System.IO.Compression;
using System.Numerics;
using System.Text;
using SoftSensor.Mqtt.Serving.Assets;
using SoftSensor.Storage;

namespace SoftSensor.Mqtt.Serving.State;

/// <summary>
/// Keeps the readings that late references need. New ones are appended. When the file has doubled it is set aside, and a new one takes
/// over the assets in turns. An entry is a mark of the format and the model, a checksum, and an asset's name and export, compressed.
/// </summary>
internal sealed class HistoryFile(string path, ResolvedSettings plan, SensorContext context, IReadOnlyCollection<AssetState> states)
    : PacedFile(path, plan.Settings.Flush!.Value, context)
{
    private const int FormatVersion = 1, SpareBytes = 1 << 20, Turns = 10;

    private readonly byte[] mark = Encoding.UTF8.GetBytes($"\n{FormatVersion} {plan.Fleet.Model.Fitted.Fingerprint}");
    private readonly string oldPath = path + ".old";
    private Queue<AssetState[]>? turns;
    private long roomToAppend;

    /// <summary>What can be read stands, and the first save replaces the rest.</summary>
    public HistoryFile Load(Func<string, AssetState> find)
    {
        IEnumerable<FileInfo> files = [new(oldPath), new(FilePath)];
        Try(() => files.Where(file => file is { Exists: true, Length: < MaxMegabytes << 20 }).ToList().ForEach(file => Read(file, find)));
        return this;
    }

    protected override Action? TakeChanges()
    {
        if (Changed.Count == 0 && Trouble is null)
        {
            return null;
        }

        // After a start or a failure, nothing tells what the files hold.
        bool replaces = turns is null || Trouble is not null, setsAside = !replaces && turns!.Count == 0 && roomToAppend <= 0;
        if (replaces || setsAside)
        {
            (turns, roomToAppend) = (new(replaces ? [[.. states]] : states.Chunk((states.Count / Turns) + 1)), SpareBytes);
        }

        (string, byte[] Bytes)[] whole = Export(turns!.TryDequeue(out AssetState[]? turn) ? turn : [], onlyChanges: false);
        (string, byte[] Bytes)[] changes = Export(Changed, onlyChanges: true);
        roomToAppend += whole.Sum(export => (long)export.Bytes.Length) - changes.Sum(export => (long)export.Bytes.Length);
        Action<IEnumerable<byte[]>> write = replaces ? Replace : Append;
        Action? before = setsAside ? () => File.Move(FilePath, oldPath, overwrite: true) : null;
        Action? after = turns.Count == 0 ? () => File.Delete(oldPath) : null;
        return before + (() => write(whole.Concat(changes).Select(Entry))) + after;
    }

    private static (string, byte[])[] Export(IEnumerable<AssetState> assets, bool onlyChanges) =>
        [.. assets.Select(one => (one.Name, Bytes: one.Sensor.ExportHistory(onlyChanges).ToArray())).Where(one => one.Bytes is not [])];

    private static uint Checksum(byte[] bytes) => bytes.Aggregate(uint.MaxValue, BitOperations.Crc32C);

    private void Read(FileInfo file, Func<string, AssetState> find)
    {
        ReadOnlySpan<byte> bytes = InputFile.Read(file.FullName, MaxMegabytes).Span;
        foreach (Range range in bytes.Split(mark))
        {
            if (bytes[range] is [_, _, _, _, .. var rest] && rest.ToArray() is var packed
                && BitConverter.ToUInt32(bytes[range]) == Checksum(packed))
            {
                using var entry = new BinaryReader(new BrotliStream(new MemoryStream(packed), CompressionMode.Decompress));
                find(entry.ReadString()).Sensor.ImportHistory(entry.ReadBytes(entry.ReadInt32()));
            }
        }
    }

    private byte[] Entry((string Asset, byte[] Bytes) export)
    {
        using var packed = new MemoryStream();
        using (var entry = new BinaryWriter(new BrotliStream(packed, CompressionLevel.Optimal)))
        {
            entry.Write(export.Asset);
            entry.Write(export.Bytes.Length);
            entry.Write(export.Bytes);
        }

        byte[] bytes = packed.ToArray();
        return [.. mark, .. BitConverter.GetBytes(Checksum(bytes)), .. bytes];
    }
}
