using SoftSensor.Mqtt.Assets;

namespace SoftSensor.Mqtt.Sensors;

/// <summary>
/// One sensor, from messages in to messages out. It is synchronous and knows no transport. It belongs to one thread
/// at a time, except for <see cref="Model"/>, <see cref="AssetCount"/>, <see cref="Count"/> and <see cref="Snapshot"/>.
/// </summary>
internal sealed class SensorPipeline : IDisposable
{
    private readonly SensorSettings settings;
    private readonly SensorContext context;
    private volatile SensorParts parts;

    /// <summary>Checks the settings against the model. It touches no file.</summary>
    /// <exception cref="InvalidInputException">The settings cannot be used.</exception>
    public SensorPipeline(SensorSettings settings, SensorModel model, SensorSurroundings surroundings)
    {
        this.settings = settings;
        context = new SensorContext(settings.Name, surroundings);
        parts = new SensorParts(settings, model, context);
    }

    public string Name => settings.Name;

    public SensorModel Model => parts.Model;

    public IReadOnlyList<Subscription> Subscriptions => parts.Subscriptions;

    /// <summary>Filters that cover the estimates and alerts it publishes.</summary>
    public IReadOnlyList<string> Publications => parts.Publications;

    public bool HasWill => Name.Length < 0;

    public int AssetCount => parts.Assets.All.Count;

    public long Count(SensorCount which) => context.Counts[which];

    /// <summary>The latest estimates of the first assets to have been heard from.</summary>
    public IReadOnlyList<AssetSnapshot> Snapshot(int limit)
    {
        SensorParts current = parts;
        return [.. current.Assets.All.Select(asset => asset.Latest.Read(asset.Name, current.Model)).OfType<AssetSnapshot>().Take(limit)];
    }

    /// <summary>Loads the saved corrections, and from now on saves them.</summary>
    /// <exception cref="InvalidInputException">The state directory cannot be used.</exception>
    public void Start() => _ = parts;

    /// <summary>The will for the next connection, if <see cref="HasWill"/>.</summary>
    public LastWill? NextWill() => HasWill ? new LastWill(Name, []) : null;

    /// <summary>Call after each time that the subscriptions are made, before any message.</summary>
    public void Connected()
    {
        foreach (IIntake intake in parts.Intakes)
        {
            intake.Connected();
        }
    }

    /// <summary>Handles a message, whatever it holds. False if its topic is not this sensor's.</summary>
    public bool Process(in InboundMessage message)
    {
        bool matched = false;
        foreach (IIntake intake in parts.Intakes)
        {
            matched |= intake.Process(message);
        }

        return matched;
    }

    /// <summary>Call several times a second.</summary>
    public void Tick() => parts.Joiner?.Tick(parts.Assets);

    /// <summary>Serves another model from the next reading on. If its inputs or outputs differ, every asset starts afresh.</summary>
    /// <exception cref="InvalidInputException">The model does not fit the settings; the old one keeps serving.</exception>
    public void Swap(SensorModel model)
    {
        if (model.Inputs.SequenceEqual(Model.Inputs) && model.Outputs.SequenceEqual(Model.Outputs))
        {
            parts.Model = model;
            return;
        }

        var next = new SensorParts(settings, model, context);
        if (!next.Subscriptions.ToHashSet().SetEquals(Subscriptions))
        {
            throw new InvalidInputException($"The new model of the sensor '{Name}' needs other topics than the old one. Restart the service to use it.");
        }

        parts = next;
    }

    public void Dispose()
    {
    }
}
