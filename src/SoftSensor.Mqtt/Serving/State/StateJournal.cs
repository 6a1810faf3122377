using System.Globalization;
using System.Text.Json;
using SoftSensor.Storage;

namespace SoftSensor.Mqtt.Serving.State;

/// <summary>
/// Keeps a <see cref="StateFile"/> up to date from a thread of its own, so that a slow disk never holds up an estimate.
/// A change is appended at once, and the file is rewritten when most of its lines are out of date.
/// </summary>
internal sealed class StateJournal : IDisposable
{
    private const int SpareLines = 1000;
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(5);

    private readonly string path;
    private readonly SensorContext context;
    private readonly Thread writer;
    private readonly object gate = new();
    private readonly Dictionary<string, byte[]> lines = new(StringComparer.Ordinal);
    private volatile string? trouble;
    private bool mustKeepCopy;
    private Dictionary<string, byte[]?> pending = new(StringComparer.Ordinal);
    private bool closing;
    private FileStream? claim;
    private bool isBehind;
    private int appended;

    /// <param name="path">The file, which need not exist.</param>
    /// <param name="context">The sensor.</param>
    /// <param name="restore">Takes each saved state. It throws <see cref="InvalidDataException"/> on damage.</param>
    /// <exception cref="InvalidInputException">The folder cannot be written, or the file is from a newer release.</exception>
    public StateJournal(string path, SensorContext context, Action<string, JsonElement> restore)
    {
        (this.path, this.context) = (path, context);
        if (File.Exists(Path.GetDirectoryName(path)))
        {
            throw new InvalidInputException($"Cannot keep state in '{path}': its folder is a file. Set StateDirectory to a folder.");
        }

        Load(restore);

        writer = new Thread(WriteUntilClosed) { IsBackground = true, Name = "SoftSensor state" };
        writer.Start();
    }

    /// <summary>Why the file is not up to date, if it is not. Any thread may ask.</summary>
    public string? Trouble => trouble;

    /// <summary>Queues an asset's state, in place of any of its that is still waiting.</summary>
    public void Save(string asset, Action<Utf8JsonWriter> writeMembers) => Queue(asset, StateFile.State(asset, writeMembers));

    /// <summary>Leaves an asset out when the file is next rewritten.</summary>
    public void Remove(string asset) => Queue(asset, null);

    /// <summary>Writes what is waiting.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            closing = true;
            Monitor.Pulse(gate);
        }

        writer.Join();
        claim?.Dispose();
    }

    private static bool IsDiskTrouble(Exception error) => (error.InnerException ?? error) is IOException or UnauthorizedAccessException;

    private void Queue(string asset, byte[]? state)
    {
        lock (gate)
        {
            pending[asset] = state;
            Monitor.Pulse(gate);
        }
    }

    /// <summary>A disk's trouble never stops a start. A file that could not be read is copied before it is ever replaced.</summary>
    private void Load(Action<string, JsonElement> restore)
    {
        try
        {
            mustKeepCopy = File.Exists(path);
            int? damaged = !mustKeepCopy ? null : StateFile.Read(path, (asset, state, line) =>
            {
                restore(asset, state);
                lines[asset] = line;
            });
            mustKeepCopy = damaged is not null;
            if (!TryClaim())
            {
                context.Log.StateInUse(context.Name, path);
            }
            else if (KeepCopy() is { } copy)
            {
                context.Log.StateDamaged(context.Name, path, damaged!.Value, lines.Count, copy);
            }
        }
        catch (Exception error) when (IsDiskTrouble(error))
        {
            Fail(error);
        }

        isBehind = true;
        Write([]);
    }

    private string? KeepCopy()
    {
        if (!mustKeepCopy || !File.Exists(path))
        {
            return null;
        }

        string time = context.Clock.GetUtcNow().ToString("yyyyMMddTHHmmss", CultureInfo.InvariantCulture);
        string copy = $"{path}.damaged-{time}-{Path.GetRandomFileName()[..4]}";
        File.Copy(path, copy);
        mustKeepCopy = false;
        return copy;
    }

    // Replicas see the same references, so where they share a folder one of them writes for all.
    private bool TryClaim()
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        claim ??= StateLock.TryTake(path + ".lock", shared: false);
        trouble = claim is not null ? trouble : context.IsShared ? null : $"another instance is writing '{path}'";
        return claim is not null;
    }

    private void Fail(Exception error)
    {
        string cause = (error.InnerException ?? error).Message;
        trouble = cause.TrimEnd('.');
        context.Log.StateNotSaved(context.Name, path, cause);
    }

    private void WriteUntilClosed()
    {
        for (bool last = false; !last;)
        {
            Dictionary<string, byte[]?> changes;
            lock (gate)
            {
                if (pending.Count == 0 && !closing)
                {
                    Monitor.Wait(gate, isBehind ? RetryAfter : Timeout.InfiniteTimeSpan);
                }

                (changes, pending, last) = (pending, new(StringComparer.Ordinal), closing);
            }

            if (changes.Count > 0 || isBehind)
            {
                Write(changes);
            }
        }
    }

    private void Write(Dictionary<string, byte[]?> changes)
    {
        foreach ((string asset, byte[]? state) in changes)
        {
            if (state is null)
            {
                lines.Remove(asset);
            }
            else
            {
                lines[asset] = StateFile.Line(state);
            }
        }

        bool canAppend = !isBehind && appended < lines.Count + SpareLines && File.Exists(path);
        isBehind = true;
        try
        {
            if (claim is not null && canAppend)
            {
                Append([.. changes.Keys.Where(lines.ContainsKey)]);
            }
            else if (TryClaim())
            {
                KeepCopy();
                Rewrite();
            }

            trouble = isBehind ? trouble : null;
        }
        catch (Exception error) when (IsDiskTrouble(error) || error is InvalidInputException)
        {
            Fail(error);
        }
    }

    private void Append(string[] assets)
    {
        using (var file = new FileStream(path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete))
        {
            Array.ForEach(assets, asset => file.Write(lines[asset]));
            file.Flush(flushToDisk: true);
        }

        (appended, isBehind) = (appended + assets.Length, false);
    }

    private void Rewrite()
    {
        byte[][] content = [StateFile.Header.ToArray(), .. lines.Values];
        AtomicFile.Write(path, file => Array.ForEach(content, line => file.Write(line)));
        (appended, isBehind) = (0, false);
    }
}
