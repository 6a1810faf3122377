using System.Numerics;
using System.Text;
using SoftSensor.Mqtt.Serving.Assets;
using SoftSensor.Storage;

namespace SoftSensor.Mqtt.Serving.State;

/// <summary>
/// Keeps the readings that late references need. New ones are appended from another thread, and the file is rewritten when it has
/// doubled. After a line that names the format and the model, each entry is an asset's name, a length, an export and a checksum.
/// </summary>
internal sealed class HistoryFile(string path, SensorModel model, SensorContext context, IEnumerable<AssetState> states) : IDisposable
{
    private const int FormatVersion = 1, SpareBytes = 1 << 20;
    private static readonly TimeSpan BetweenSaves = TimeSpan.FromSeconds(0.5), RetryAfter = TimeSpan.FromSeconds(5);

    private readonly byte[] header = Encoding.UTF8.GetBytes($"SoftSensor history {FormatVersion} {model.Fingerprint}\n");
    private Task writing = Task.CompletedTask;
    private long lastSave, roomToAppend;

    /// <summary>Why the file is not up to date, if it is not. Any thread may ask.</summary>
    public string? Trouble { get => Volatile.Read(ref field); private set => Volatile.Write(ref field, value); }

    public void Load(Func<string, AssetState> find)
    {
        try
        {
            using var file = new BinaryReader(File.Open(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
            for (bool isSound = file.ReadBytes(header.Length).SequenceEqual(header); isSound;)
            {
                string asset = file.ReadString();
                byte[] bytes = file.ReadBytes((int)Math.Min(file.ReadUInt32(), file.BaseStream.Length));
                if (isSound = file.ReadUInt32() == Checksum(asset, bytes))
                {
                    find(asset).Sensor.ImportHistory(bytes);
                }
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException or FormatException)
        {
            // The file is missing or has ended, perhaps in a crash. What could be read stands, and the first save replaces it.
        }
    }

    /// <summary>While the disk is busy, readings simply stay unsaved, so nothing queues up.</summary>
    public void Tick()
    {
        if (writing.IsCompleted && context.Clock.GetElapsedTime(lastSave) >= (Trouble is null ? BetweenSaves : RetryAfter))
        {
            writing = Save();
        }
    }

    public void Dispose()
    {
        writing.Wait();
        Save().Wait();
    }

    private static uint Checksum(string asset, byte[] bytes) =>
        bytes.Aggregate(Encoding.UTF8.GetBytes(asset).Aggregate(uint.MaxValue, BitOperations.Crc32C), BitOperations.Crc32C);

    private Task Save()
    {
        bool appends = roomToAppend > 0 && Trouble is null;
        (string Asset, byte[] Bytes)[] entries = [.. states
            .Select(state => (state.Name, Bytes: state.Sensor.ExportHistory(appends).ToArray())).Where(entry => entry.Bytes is not [])];
        long length = entries.Sum(entry => (long)entry.Asset.Length + entry.Bytes.Length);
        (roomToAppend, lastSave) = (appends ? roomToAppend - length : length + SpareBytes, context.Clock.GetTimestamp());
        return appends && entries is [] ? Task.CompletedTask : Task.Run(() =>
        {
            try
            {
                if (appends)
                {
                    using var file = new FileStream(path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete);
                    Write(file, entries);
                }
                else
                {
                    AtomicFile.Write(path, file => Write(file, entries));
                }

                Trouble = null;
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidInputException)
            {
                Trouble = (error.InnerException ?? error).Message.TrimEnd('.');
                context.Log.StateNotSaved(context.Name, path, Trouble);
            }
        });
    }

    private void Write(Stream stream, (string Asset, byte[] Bytes)[] entries)
    {
        using var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
        writer.Write(stream.Position == 0 ? header : []);
        foreach ((string asset, byte[] bytes) in entries)
        {
            writer.Write(asset);
            writer.Write(bytes.Length);
            writer.Write(bytes);
            writer.Write(Checksum(asset, bytes));
        }
    }
}
