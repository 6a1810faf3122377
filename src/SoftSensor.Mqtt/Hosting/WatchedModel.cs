using Microsoft.Win32.SafeHandles;
using SoftSensor.Mqtt.Formats;

namespace SoftSensor.Mqtt.Hosting;

/// <summary>
/// A model file that may be replaced. It is polled through its path, which notices a rename, a rewrite in place and a
/// changed link anywhere above it alike, also on mounts that send no change events.
/// </summary>
internal sealed class WatchedModel
{
    public static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(250);

    // The head of the file holds the parameters' checksum, which tells apart two files of one size and date.
    private const int HeadBytes = 1 << 13;

    private Stamp tried;
    private Stamp seen;
    private volatile Version latest;

    /// <exception cref="InvalidInputException">The model cannot be loaded.</exception>
    public WatchedModel(string path)
    {
        Path = path;
        tried = seen = ReadStamp();
        latest = new Version(SensorModel.Load(path), null);
    }

    public string Path { get; }

    /// <summary>What came of the last attempt to load the file. Each attempt makes a new instance.</summary>
    public Version Latest => latest;

    /// <summary>Loads the file if it has changed, once it has stayed the same for two polls and so is probably whole.</summary>
    public void Poll()
    {
        Stamp previous = seen;
        seen = ReadStamp();
        if (seen == tried || seen != previous)
        {
            return;
        }

        tried = seen;
        try
        {
            latest = new Version(SensorModel.Load(Path), null);
        }
        catch (Exception error)
        {
            // Whatever a bad file causes, running out of memory included, the old model must go on serving.
            latest = new Version(null, error.Message);
        }
    }

    private Stamp ReadStamp()
    {
        try
        {
            using SafeFileHandle file = File.OpenHandle(Path, share: FileShare.ReadWrite | FileShare.Delete);
            Span<byte> head = stackalloc byte[HeadBytes];
            head = head[..RandomAccess.Read(file, head, 0)];
            return new Stamp(RandomAccess.GetLength(file), File.GetLastWriteTimeUtc(file), Buffers.Fingerprint(head));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            return default;
        }
    }

    /// <summary>A model, or why there is none.</summary>
    internal sealed record Version(SensorModel? Model, string? Problem);

    private readonly record struct Stamp(long Length, DateTime Written, int Head);
}
