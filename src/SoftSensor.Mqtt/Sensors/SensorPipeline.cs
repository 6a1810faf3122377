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
    private bool started;
    private bool connected;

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

    /// <summary>The topic of its Sparkplug edge node's death, if its estimates go out as Sparkplug.</summary>
    public string? WillTopic => parts.EdgeNode?.WillTopic;

    public bool HasWill => WillTopic is not null;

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
    public void Start()
    {
        parts.Corrector?.Open();
        started = true;
    }

    /// <summary>The will for the next connection, if <see cref="HasWill"/>.</summary>
    public LastWill? NextWill() => parts.EdgeNode?.NextWill();

    /// <summary>Call after each time that the subscriptions are made, before any message.</summary>
    public void Connected()
    {
        connected = true;
        parts.Discovery?.Connected();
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
    public void Tick()
    {
        parts.Joiner?.Tick(parts.Assets);
        foreach (IIntake intake in parts.Intakes)
        {
            intake.Tick();
        }
    }

    /// <summary>Serves another model from the next reading on. If its inputs or outputs differ, every asset starts afresh.</summary>
    /// <exception cref="InvalidInputException">The model does not fit the settings; the old one keeps serving.</exception>
    public void Swap(SensorModel model)
    {
        if (model.Inputs.Select(input => input.Name).SequenceEqual(Model.Inputs.Select(input => input.Name)) && model.Outputs.SequenceEqual(Model.Outputs))
        {
            parts.Serve(model);
            return;
        }

        var next = new SensorParts(settings, model, context);
        if (!next.Subscriptions.ToHashSet().SetEquals(Subscriptions))
        {
            throw new InvalidInputException($"The new model of the sensor '{Name}' needs other topics than the old one. Restart the service to use it.");
        }

        if (started)
        {
            next.Corrector?.Open();
        }

        Dispose();
        parts = next;
        if (connected)
        {
            Connected();
        }
    }

    /// <summary>Finishes saving the corrections.</summary>
    public void Dispose() => parts.Corrector?.Dispose();
}
