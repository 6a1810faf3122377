using SoftSensor.Mqtt.Assets;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Options;
using SoftSensor.Mqtt.Serving.Estimates;
using SoftSensor.Mqtt.Serving.State;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Mqtt.Serving.Pipeline;

/// <summary>
/// One sensor, from messages in to messages out. It is synchronous and knows no transport. It belongs to one thread
/// at a time, except for its properties, <see cref="Count"/>, <see cref="Snapshot"/> and <see cref="Troubles"/>.
/// </summary>
internal sealed class SensorPipeline : IDisposable
{
    private readonly MqttSensorOptions settings;
    private readonly SensorContext context;
    private volatile PipelineStages stages;
    private readonly SensorStore store;
    private FileStream? claim;
    private bool connected;

    /// <summary>Checks the settings against the model. It touches no file.</summary>
    /// <exception cref="InvalidInputException">The settings cannot be used.</exception>
    public SensorPipeline(MqttSensorOptions settings, SensorModel model, SensorContext context)
    {
        (this.settings, this.context) = (settings, context);
        Observers = new EstimateObservers(context);
        var plan = new ResolvedSettings(settings, model);
        store = new SensorStore(plan, context);
        stages = new PipelineStages(plan, store, Observers, context);
    }

    public string Name => settings.Name;

    public SensorModel Model => stages.Model;

    public IReadOnlyList<Subscription> Subscriptions => stages.Subscriptions;

    /// <summary>Filters that cover the estimates and alerts it publishes.</summary>
    public IReadOnlyList<string> Publications => stages.Publications;

    /// <summary>The topic of its Sparkplug edge node's death, if its estimates go out as Sparkplug.</summary>
    public string? WillTopic => stages.EdgeNode?.WillTopic;

    public bool HasWill => WillTopic is not null;

    public TimeSpan? Silence => settings.Silence;

    public int AssetCount => stages.Assets.All.Count;

    public IReadOnlyList<string> Warnings => stages.Warnings;

    public EstimateObservers Observers { get; }

    /// <summary>The assets that have had an estimate, in the order that they were first heard.</summary>
    public IEnumerable<AssetView> Assets
    {
        get
        {
            PipelineStages current = stages;
            return current.Assets.All.Where(asset => asset.Latest.Exists).Select(asset => new AssetView(asset, current.Model));
        }
    }

    public long Count(SensorCount which) => context.Counts[which];

    /// <summary>The latest estimates of the first assets to have been heard from.</summary>
    public IReadOnlyList<AssetSnapshot> Snapshot(int limit) => [.. Assets.Take(limit).Select(asset => asset.Snapshot())];

    public IEnumerable<SensorTrouble> Troubles()
    {
        SensorActivity activity = context.Activity;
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

        if (activity.Silence > settings.Silence)
        {
            yield return new(TroubleCause.Silent, $"Sensor {Name} has had no reading for {(long)activity.Silence.TotalSeconds} s.");
        }
    }

    /// <summary>Loads the saved state, and from now on saves it.</summary>
    /// <exception cref="InvalidInputException">The state directory cannot be used, or another service uses it.</exception>
    public void Start()
    {
        claim ??= StateLock.Claim(context);
        store.Open();
    }

    /// <summary>The will for the next connection, if <see cref="HasWill"/>.</summary>
    public LastWill? NextWill(byte session) => stages.EdgeNode?.NextWill(session);

    /// <summary>Call after each time that the subscriptions are made, before any message.</summary>
    public void Connected()
    {
        connected = true;
        stages.Publisher?.Connected();
        foreach (IIntake intake in stages.Intakes)
        {
            intake.Connected();
        }
    }

    /// <summary>Handles a message, whatever it holds. False if its topic is not this sensor's.</summary>
    public bool Process(in InboundMessage message)
    {
        bool matched = false;
        context.IsRedelivery = message.Repeated;
        foreach (IIntake intake in stages.Intakes)
        {
            matched |= intake.Process(message);
        }

        return matched;
    }

    /// <summary>Call several times a second.</summary>
    public void Tick()
    {
        context.IsRedelivery = false;
        stages.Joiner?.Tick(stages.Assets);
        foreach (IIntake intake in stages.Intakes)
        {
            intake.Tick();
        }
    }

    /// <summary>Call several times a second, even while nothing can be published.</summary>
    public void SaveWhenDue() => store.Tick();

    /// <summary>Serves another model from the next reading on. If its inputs or outputs differ, every asset starts afresh.</summary>
    /// <exception cref="InvalidInputException">The model does not fit the settings; the old one keeps serving.</exception>
    public void Swap(SensorModel model)
    {
        var plan = new ResolvedSettings(settings, model);
        if (Spellings(model).SequenceEqual(Spellings(Model)) && model.Outputs.SequenceEqual(Model.Outputs)
            && model.HasMemory == Model.HasMemory)
        {
            store.Serve(plan);
            stages.Model = model;
            return;
        }

        var next = new PipelineStages(plan, store, Observers, context);
        if (!next.Subscriptions.ToHashSet().SetEquals(Subscriptions))
        {
            throw new InvalidInputException(
                $"The new model of the sensor '{Name}' needs other topics than the old one. Restart the service to use it.");
        }

        store.Serve(plan);
        stages = next;
        if (connected)
        {
            Connected();
        }
    }

    /// <summary>Finishes saving the state.</summary>
    public void Dispose()
    {
        store.Dispose();
        claim?.Dispose();
    }

    /// <summary>What the decoders know of a model.</summary>
    private static IEnumerable<Quantity> Spellings(SensorModel model) =>
        model.Inputs.Concat(model.ConditionColumns).Select(input => input with { Unit = null });
}
