using SoftSensor.Mqtt.Serving.Assets;

namespace SoftSensor.Mqtt.Serving.State;

/// <summary>
/// Each asset's <see cref="Sensor"/>, kept through restarts and changes of model. A correction belongs to its model, so each
/// model has a file of them. Totals outlive a model, so they and the memory have one file for the sensor.
/// </summary>
internal sealed class SensorStore(ResolvedSettings first, SensorContext context) : IDisposable
{
    private readonly Dictionary<string, AssetState> states = new(StringComparer.Ordinal);
    private volatile StateJournal? corrections, running;
    private volatile HistoryFile? history;
    private volatile MappedFile? totals, reports;
    private ResolvedSettings plan = first;
    private bool isOpen, hasWarned, hasNoted, wasTroubled;

    public SensorFleet Fleet => plan.Fleet;

    public Dictionary<string, AssetState>.ValueCollection States => states.Values;

    /// <summary>Serves the assets that have no state. It must be given no time and no reference.</summary>
    public Sensor Shared { get; private set; } = first.Fleet.CreateSensor();

    /// <summary>Why the state is not being saved, if it is not. Any thread may ask.</summary>
    public string? Trouble => corrections?.Trouble ?? running?.Trouble ?? history?.Trouble ?? totals?.Trouble ?? reports?.Trouble;

    /// <summary>Whether an asset has state from its first reading on, and not only once it has had a reference.</summary>
    private bool IsAlwaysStateful =>
        HasRunningState || Fleet.Options is { LateReferences: true } or { History: > 0 } or { FrozenSeconds.Count: > 0 };

    private bool HasRunningState => Fleet.FollowsTime || plan.AlertsOnLimits;

    /// <summary>Loads what was saved, and from now on saves.</summary>
    public void Open()
    {
        bool hasJournal = File.Exists(context.StatePath("running.jsonl"));
        isOpen = true;
        running ??= HasRunningState ? OpenJournal("running", StateParts.Running, plan.Settings.Save!.Value) : null;

        // The mapped files are stale if the journal was deleted to start afresh, or an earlier release has run since.
        List<AssetState> unrevised = [.. states.Values.Where(state => state.Revision == AssetState.Unrevised)];
        bool areCurrent = hasJournal && unrevised.Count == 0;
        string meaning = FormattableString.Invariant($"{Fleet.Options.PeriodSeconds} {Fleet.FollowsTime} {Fleet.Options.Totals}");
        bool hasReports = Fleet.Options.PeriodSeconds is not null || plan.AlertsOnLimits;
        totals ??= OpenMap("totals", "", Fleet.Options.Totals, (state, exchange) => state.Sensor.ExchangeTotals(exchange));
        reports ??= OpenMap("reports", meaning, hasReports, (state, exchange) => state.ExchangeReports(exchange));
        foreach (AssetState state in unrevised)
        {
            state.Revision = 0;
            Introduce(state);
        }

        states.Values.ToList().ForEach(Resume);
        corrections ??= plan.Settings.References is null ? null
            : OpenJournal(Fleet.Model.Fitted.Fingerprint, StateParts.Corrections, PacedFile.RetryAfter);
        history ??= Fleet.Options.LateReferences && context.StatePath("history") is { } historyPath
            ? new HistoryFile(historyPath, plan, context, states.Values).Load(FindOrAdd)
            : null;

        MappedFile? OpenMap(string ending, string meaning, bool isWanted, Action<AssetState, Action<Span<double>>> exchange)
        {
            if (context.StatePath(ending) is not { } path || !(isWanted || File.Exists(path)))
            {
                return null;
            }

            // One that is not wanted now is deleted, lest it come back stale when it is.
            MappedFile file = new MappedFile(path, meaning, exchange, plan, context).Load(isWanted && areCurrent);
            return isWanted ? file : null;
        }
    }

    /// <summary>Changes to another model, unless it is the same one again.</summary>
    public void Serve(ResolvedSettings next)
    {
        if (next.Fleet.Model.Fingerprint == Fleet.Model.Fingerprint && next.Fleet.Model.Conditions.SequenceEqual(Fleet.Model.Conditions))
        {
            return;
        }

        if (states.Values.Count(state => state.Sensor.HasCorrection) is > 0 and int corrected
            && !(corrections is not null && next.Fleet.Model.Fitted.Fingerprint == Fleet.Model.Fitted.Fingerprint))
        {
            context.Log.CorrectionsSetAside(context.Name, corrected);
        }

        Array.ForEach<PacedFile?>([corrections, history, totals, reports], file => file?.Dispose());
        (corrections, history, totals, reports, plan, Shared) = (null, null, null, null, next, next.Fleet.CreateSensor());
        foreach (AssetState state in states.Values)
        {
            state.ContinueWith(Fleet.CreateSensor());
        }

        if (isOpen)
        {
            Open();

            // Other outputs make the mapped files start empty.
            states.Values.ToList().ForEach(Advanced);
        }
    }

    /// <summary>The asset's state, or null if it needs none or there is no room for it.</summary>
    public AssetState? Find(Asset asset, bool isNeeded = false) => asset.State ??=
        (states.Count > 0 ? states.GetValueOrDefault(asset.Name) : null)
        ?? ((isNeeded || IsAlwaysStateful) && asset.IsListed && states.Count < plan.MaxAssets ? FindOrAdd(asset.Name) : null);

    /// <summary>Lets go of an abandoned asset, unless it has a correction or totals, which could not be learned again.</summary>
    public void Forget(Asset asset)
    {
        context.ReferenceTroubles.TryRemove(asset.Name, out _);
        if (asset.State is { Sensor.HasCorrection: false } state && !Fleet.Options.Totals)
        {
            states.Remove(asset.Name);
            running?.Remove(state);
            reports?.Remove(state);
            history?.Changed.Remove(state);
        }
    }

    public void SaveCorrection(AssetState state)
    {
        corrections?.Note(state);
        corrections?.WriteNoted();
        if (corrections is null && !hasWarned)
        {
            hasWarned = true;
            context.Log.StateNotKept(context.Name);
        }
    }

    /// <summary>Notes that an asset has had a reading. Call it before the estimate is published.</summary>
    public void Advanced(AssetState state)
    {
        history?.Changed.Add(state);
        if (Fleet.FollowsTime)
        {
            MarkUnsaved(state);
        }

        // On some file systems, a write to a mapped file of a full disk ends the process.
        (running?.Trouble is null ? totals : null)?.Write(state);
    }

    /// <summary>Reports are kept only now, after they were sent, so that a crash repeats one and does not lose it.</summary>
    public void Tick()
    {
        bool isTroubled = (running?.Trouble ?? totals?.Trouble ?? reports?.Trouble) is not null;
        if (wasTroubled && !isTroubled)
        {
            RewriteMaps();
        }

        (hasNoted ? running : null)?.WriteNoted();
        (wasTroubled, hasNoted) = (isTroubled, false);
        (running?.Trouble is null ? reports : null)?.WriteChanged();
        foreach (PacedFile? file in (ReadOnlySpan<PacedFile?>)[corrections, running, history, totals, reports])
        {
            file?.Tick();
        }
    }

    public void Dispose()
    {
        Tick();
        Array.ForEach<PacedFile?>([corrections, running, history, totals, reports], file => file?.Dispose());
    }

    /// <summary>Notes a change. That of a silent asset's periods is too slight to save its whole state for.</summary>
    public void MarkUnsaved(AssetState state, bool isSlight = false)
    {
        state.Revision++;
        reports?.Changed.Add(state);
        (isSlight ? null : running)?.Changed.Add(state);
    }

    /// <summary>Saves an asset's running state at the next tick, without waiting for its turn.</summary>
    public void SaveSoon(AssetState state)
    {
        running?.Note(state);
        hasNoted = true;
    }

    /// <summary>The mapped files hold no names, so the journal must have an asset's at once, or a restart would not know of it.</summary>
    private void Introduce(AssetState state)
    {
        if ((totals ?? reports) is not null)
        {
            SaveSoon(state);
        }
    }

    private void RewriteMaps()
    {
        foreach (AssetState state in states.Values)
        {
            totals?.Write(state);
            reports?.Changed.Add(state);
        }
    }

    private void Resume(AssetState state)
    {
        if (Math.Max(totals?.Resume(state) ?? 0, reports?.Resume(state) ?? 0) is long revision && revision > state.Revision)
        {
            state.Revision = revision;
            running?.Changed.Add(state);
        }
    }

    private AssetState FindOrAdd(string name)
    {
        if (!states.TryGetValue(name, out AssetState? state))
        {
            states[name] = state = new AssetState(name, Fleet.CreateSensor());

            // An asset that was first heard just before a crash has no line in the journal.
            Resume(state);
            Introduce(state);
        }

        return state;
    }

    private StateJournal? OpenJournal(string label, StateParts parts, TimeSpan between) =>
        context.StatePath($"{label}.jsonl") is { } path ? new StateJournal(path, parts, between, context).Load(FindOrAdd) : null;
}
