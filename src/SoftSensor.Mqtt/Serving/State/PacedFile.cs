using SoftSensor.Mqtt.Serving.Assets;
using SoftSensor.Storage;

namespace SoftSensor.Mqtt.Serving.State;

/// <summary>
/// A file whose changes go to the disk at a set pace, from another thread, so that a slow disk never holds up an estimate.
/// Without changes it writes nothing.
/// </summary>
internal abstract class PacedFile(string path, TimeSpan between, SensorContext context) : IDisposable
{
    public const int MaxMegabytes = 2000;
    public static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(5);

    private long lastFlush = context.Clock.GetTimestamp();

    /// <summary>Why the file is not up to date, if it is not. Any thread may ask.</summary>
    public string? Trouble { get => Volatile.Read(ref field); private set => Volatile.Write(ref field, value); }

    /// <summary>The assets that are ahead of the file.</summary>
    public HashSet<AssetState> Changed { get; } = [];

    protected string FilePath => path;

    protected SensorContext Context => context;

    protected Task Flushing { get; private set; } = Task.CompletedTask;

    public void Tick()
    {
        if (Flushing.IsCompleted && context.Clock.GetElapsedTime(lastFlush) >= (Trouble is null ? between : RetryAfter))
        {
            Flush();
        }
    }

    public virtual void Dispose()
    {
        Flushing.Wait();
        Flush();
        Flushing.Wait();
    }

    /// <summary>Work that still waits for the disk stands in for the new, so that nothing queues up.</summary>
    protected void Flush()
    {
        if (TakeChanges() is { } work && Flushing.Status != TaskStatus.WaitingForActivation)
        {
            Flushing = Flushing.ContinueWith(_ => Try(work), TaskScheduler.Default);
        }

        lastFlush = context.Clock.GetTimestamp();
        Changed.Clear();
    }

    /// <summary>The work that brings the disk up to date, or null if there is none.</summary>
    protected abstract Action? TakeChanges();

    protected void Append(IEnumerable<byte[]> entries)
    {
        using var file = new FileStream(path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete);
        entries.ToList().ForEach(entry => file.Write(entry));
        file.Flush(flushToDisk: true);
    }

    protected void Replace(IEnumerable<byte[]> entries) => AtomicFile.Write(path, file => entries.ToList().ForEach(one => file.Write(one)));

    protected void Try(Action work)
    {
        try
        {
            work();
            Trouble = null;
        }
        catch (Exception error) when ((error.InnerException ?? error) is IOException or UnauthorizedAccessException)
        {
            Trouble = (error.InnerException ?? error).Message.TrimEnd('.');
            context.Log.StateNotSaved(context.Name, path, Trouble);
        }
    }
}
