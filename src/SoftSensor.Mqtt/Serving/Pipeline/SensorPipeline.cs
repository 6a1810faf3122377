using SoftSensor.Mqtt.Assets;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Options;
using SoftSensor.Mqtt.Serving.Estimates;
using SoftSensor.Mqtt.Serving.Records;
using SoftSensor.Mqtt.Serving.State;

namespace SoftSensor.Mqtt.Serving.Pipeline;

/// <summary>
/// One sensor, from messages in to messages out. It is synchronous and knows no transport. It belongs to one thread
/// at a time, except for its properties, <see cref="Count"/> and <see cref="Troubles"/>.
/// </summary>
internal sealed class SensorPipeline : IDisposable
{
    private readonly SensorStore store;
    private volatile PipelineStages stages;
    private FileStream? claim;
    private bool connected;

    /// <summary>Checks the settings against the model. It touches no file.</summary>
    /// <exception cref="InvalidInputException">The settings cannot be used.</exception>
    public SensorPipeline(MqttSensorOptions settings, SensorModel model, SensorContext context)
    {
        (Settings, Context, Observers) = (settings, context, new EstimateObservers(context));
        var plan = new ResolvedSettings(settings, model, context.IsShared);
        store = new SensorStore(plan, context);
        Recorder = settings.Record is { } path ? new(new(path, Name, (long)settings.MaxRecordMegabytes! << 20), context) : null;
        stages = new PipelineStages(plan, store, Observers, Recorder, context);
    }

    public MqttSensorOptions Settings { get; }

    public SensorContext Context { get; }

    /// <summary>A model with other inputs or outputs replaces them, but never changes their topics.</summary>
    public PipelineStages Stages => stages;

    public string Name => Settings.Name;

    public SensorModel Model => stages.Model;

    public int AssetCount => stages.Assets.All.Count;

    public EstimateObservers Observers { get; }

    public Recorder? Recorder { get; }

    /// <summary>The assets that have had an estimate, in the order that they were first heard.</summary>
    public IEnumerable<AssetView> Assets
    {
        get
        {
            PipelineStages current = stages;
            return current.Assets.All.Where(asset => asset.Latest.Exists).Select(asset => new AssetView(asset, current.Model));
        }
    }

    /// <summary>The memory that it may use for its assets' recent past. Set it before the start.</summary>
    public int PastBytes { get; set; }

    public long Count(SensorCount which) => Context.Counts[which];

    public IEnumerable<SensorTrouble> Troubles()
    {
        SensorActivity activity = Context.Activity;
        if (activity.IsOnlyBad(AssetCount))
        {
            string flags =
                string.Join(", ", Assets.OrderByDescending(asset => asset.Time).Take(1).SelectMany(asset => asset.Snapshot().Flags));
            yield return new(TroubleCause.OnlyBad, $"Sensor {Name} has had only bad estimates, {activity.BadRun} in a row ({flags}).");
        }

        if (store.Trouble is { } cause)
        {
            yield return new(TroubleCause.StateNotSaved, $"Sensor {Name} cannot save its state: {cause}.");
        }

        foreach (SensorTrouble[] same in Context.ReferenceTroubles.Values.GroupBy(each => each.Cause, (_, all) => all.ToArray()))
        {
            yield return same[0] with { Detail = same[0].Detail + (same.Length > 1 ? $" So it is for {same.Length} assets." : "") };
        }

        if (Recorder?.Trouble is { } refusal)
        {
            yield return new(TroubleCause.RecordNotSaved, $"Sensor {Name} cannot write its record: {refusal}");
        }

        if (activity.Silence > Settings.Silence)
        {
            yield return new(TroubleCause.Silent, $"Sensor {Name} has had no reading for {(long)activity.Silence.TotalSeconds} s.");
        }
    }

    /// <summary>Loads the saved state, and from now on saves it.</summary>
    /// <exception cref="InvalidInputException">The state directory cannot be used, or another service uses it.</exception>
    public void Start()
    {
        claim ??= StateLock.Claim(Context);
        store.Open();
        StartPast([]);
        Recorder?.Start();
    }

    /// <summary>Call after each time that the subscriptions are made, before any message.</summary>
    public void Connected()
    {
        connected = true;
        Context.Past?.Connections += 1;
        stages.Publisher?.Connected();
        stages.Figures?.Connected();
        Array.ForEach(stages.Intakes, intake => intake.Connected());
    }

    /// <summary>Handles a message, whatever it holds. False if its topic is not this sensor's.</summary>
    public bool Process(in InboundMessage message)
    {
        bool matched = false;
        Context.IsRedelivery = message.Repeated;
        foreach (IIntake intake in stages.Intakes)
        {
            matched |= intake.Process(message);
        }

        return matched;
    }

    /// <summary>Call several times a second, even while nothing can be published.</summary>
    public void Tick(bool mayPublish = true)
    {
        store.Tick();
        if (mayPublish)
        {
            Context.IsRedelivery = false;
            stages.Joiner?.Tick(stages.Assets);
            Array.ForEach(stages.Intakes, static intake => intake.Tick());
            stages.Figures?.Tick();
        }
    }

    /// <summary>Serves another model from the next reading on. If its inputs or outputs differ, every asset starts afresh.</summary>
    /// <exception cref="InvalidInputException">The model does not fit the settings; the old one keeps serving.</exception>
    public void Swap(SensorModel model)
    {
        var plan = new ResolvedSettings(Settings, model, Context.IsShared);
        if (Spellings(model).SequenceEqual(Spellings(Model)) && model.Outputs.SequenceEqual(Model.Outputs)
            && model.HasMemory == Model.HasMemory)
        {
            store.Serve(plan);
            stages.Model = model;
            return;
        }

        var next = new PipelineStages(plan, store, Observers, Recorder, Context);
        if (!next.Subscriptions.ToHashSet().SetEquals(stages.Subscriptions))
        {
            throw new InvalidInputException(
                $"The new model of the sensor '{Name}' needs other topics than the old one. Restart the service to use it.");
        }

        store.Serve(plan);
        IEnumerable<string> known = stages.Assets.All.Where(asset => asset.Latest.Exists).Select(asset => asset.Name);
        stages = next;
        StartPast(known.Concat(Context.Past?.Unheard.Keys ?? []));
        if (connected)
        {
            Connected();
        }
    }

    /// <summary>Finishes saving the state.</summary>
    public void Dispose()
    {
        store.Dispose();
        Recorder?.Dispose();
        claim?.Dispose();
    }

    /// <summary>What the decoders know of a model.</summary>
    private static IEnumerable<Quantity> Spellings(SensorModel model) =>
        model.Inputs.Concat(model.ConditionColumns).Select(input => input with { Unit = null });

    private void StartPast(IEnumerable<string> known)
    {
        (bool hasReferences, bool hasPeriods) = (Settings.References is not null, Settings.Periods is not null);
        Context.Past = PastBytes == 0 ? null : new(PastBytes, Model.Outputs.Count, hasReferences, hasPeriods)
        {
            Unheard = new(known.Union(store.States.Select(state => state.Name)).ToDictionary(name => name, _ => Context.Clock.GetUtcNow())),
        };
    }
}
