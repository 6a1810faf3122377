using Microsoft.Extensions.Logging;

namespace SoftSensor.Mqtt.Sensors;

/// <summary>What every part of one sensor's pipeline shares, whatever model it serves.</summary>
internal sealed class SensorContext(string name, SensorSurroundings surroundings)
{
    public string Name { get; } = name;

    public SensorSurroundings Surroundings { get; } = surroundings;

    public SensorCounts Counts { get; } = new();

    /// <summary>How many Sparkplug wills have been made. It outlives a change of model, as the connection does.</summary>
    public int Wills { get; set; }

    public IMessageSink Sink => Surroundings.Sink;

    public ILogger Log => Surroundings.Logger;

    public TimeProvider Clock => Surroundings.Clock;

    /// <summary>A duration in the units of <see cref="TimeProvider.GetTimestamp"/>.</summary>
    public long Ticks(TimeSpan duration) => (long)(duration.TotalSeconds * Clock.TimestampFrequency);
}
