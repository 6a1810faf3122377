using SoftSensor.Mqtt.Assets;
using SoftSensor.Mqtt.Serving.Pipeline;

namespace SoftSensor.Mqtt;

/// <summary>The host's view of one sensor, for any thread. The thread that estimates never waits for it.</summary>
public sealed class SensorMonitor
{
    private readonly SensorPipeline pipeline;

    internal SensorMonitor(SensorPipeline pipeline) => this.pipeline = pipeline;

    /// <summary>Its name in the settings.</summary>
    public string Name => pipeline.Name;

    /// <summary>The model that it is serving.</summary>
    public SensorModel Model => pipeline.Model;

    /// <summary>The topic filters that it reads.</summary>
    public IReadOnlyList<string> Subscriptions => [.. pipeline.Stages.Subscriptions.Select(subscription => subscription.Filter)];

    /// <summary>Filters that cover what it publishes, that of the estimates first.</summary>
    public IReadOnlyList<string> Publications => [.. pipeline.Stages.Publications];

    /// <summary>How many assets it remembers.</summary>
    public int AssetCount => pipeline.AssetCount;

    /// <summary>Those of them that have had an estimate, in the order that they were first heard.</summary>
    public IEnumerable<AssetView> Assets => pipeline.Assets;

    /// <summary>How long it may go without readings before health says so, if that is set.</summary>
    public TimeSpan? Silence => pipeline.Settings.Silence;
}
