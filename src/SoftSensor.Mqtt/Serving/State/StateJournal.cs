using System.Collections.Concurrent;
using System.Globalization;
using SoftSensor.Mqtt.Serving.Assets;

namespace SoftSensor.Mqtt.Serving.State;

/// <summary>Keeps a <see cref="StateFile"/> up to date. Changes are appended, and it is rewritten when most lines are stale.</summary>
internal sealed class StateJournal(string path, StateParts parts, TimeSpan between, SensorContext context)
    : PacedFile(path, between, context)
{
    private const int SpareLines = 1000;

    private readonly Dictionary<string, byte[]> lines = new(StringComparer.Ordinal);
    private readonly ConcurrentDictionary<string, byte[]?> pending = new(StringComparer.Ordinal);
    private volatile bool isBehind = true;
    private bool mustKeepCopy;
    private FileStream? claim;
    private int appended;

    /// <summary>A disk's trouble never stops a start. A file that could not be read is copied before it is ever replaced.</summary>
    /// <exception cref="InvalidInputException">The folder is a file, or the file is from a newer release.</exception>
    public StateJournal Load(Func<string, AssetState> find)
    {
        if (File.Exists(Path.GetDirectoryName(FilePath)))
        {
            throw new InvalidInputException($"Cannot keep state in '{FilePath}': its folder is a file. Set StateDirectory to a folder.");
        }

        Try(() =>
        {
            mustKeepCopy = File.Exists(FilePath);
            int? damaged = !mustKeepCopy ? null : StateFile.Read(FilePath, (asset, state, line) =>
            {
                find(asset).Read(state, parts);
                lines[asset] = line;
            });
            mustKeepCopy = damaged is not null;
            if (!TryClaim())
            {
                Context.Log.StateInUse(Context.Name, FilePath);
            }
            else if (KeepCopy() is { } copy)
            {
                Context.Log.StateDamaged(Context.Name, FilePath, damaged!.Value, lines.Count, copy);
            }
        });
        Try(Write);
        return this;
    }

    public void SaveNow(AssetState state)
    {
        Changed.Add(state);
        Flush();
    }

    /// <summary>Leaves an asset out when the file is next rewritten.</summary>
    public void Remove(AssetState state)
    {
        Changed.Remove(state);
        pending[state.Name] = null;
    }

    public override void Dispose()
    {
        base.Dispose();
        claim?.Dispose();
    }

    protected override Action? TakeChanges()
    {
        foreach (AssetState state in Changed)
        {
            pending[state.Name] = StateFile.State(state.Name, writer => state.Write(writer, parts));
        }

        return isBehind || Changed.Count > 0 ? Write : null;
    }

    private string? KeepCopy()
    {
        if (!mustKeepCopy || !File.Exists(FilePath))
        {
            return null;
        }

        string time = Context.Clock.GetUtcNow().ToString("yyyyMMddTHHmmss", CultureInfo.InvariantCulture);
        string copy = $"{FilePath}.damaged-{time}-{Path.GetRandomFileName()[..4]}";
        File.Copy(FilePath, copy);
        mustKeepCopy = false;
        return copy;
    }

    // Replicas see the same references, so where they share a folder one of them writes for all.
    private bool TryClaim() => (claim ??= StateLock.TryTake(FilePath + ".lock", shared: false)) is not null;

    private void Write()
    {
        List<byte[]> fresh = [];
        foreach (string asset in pending.Keys)
        {
            lines.Remove(asset);
            if (pending.TryRemove(asset, out byte[]? state) && state is not null)
            {
                fresh.Add(lines[asset] = StateFile.Line(state));
            }
        }

        bool canAppend = !isBehind && appended + fresh.Count <= lines.Count + SpareLines && File.Exists(FilePath);
        isBehind = true;
        if (canAppend)
        {
            Append(fresh);
            (appended, isBehind) = (appended + fresh.Count, false);
        }
        else if (TryClaim())
        {
            KeepCopy();
            Replace([StateFile.Header.ToArray(), .. lines.Values]);
            (appended, isBehind) = (0, false);
        }
        else if (!Context.IsShared)
        {
            throw new IOException($"another instance is writing '{FilePath}'");
        }
    }
}
