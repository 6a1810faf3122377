using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Serving.Recent;
using SoftSensor.Storage;

namespace SoftSensor.Mqtt.Serving;

/// <summary>What the service gives to one sensor's pipeline, and what its parts share whatever model it serves.</summary>
internal sealed record SensorContext(string Name, IMessageSink Sink, ILogger Log, TimeProvider Clock)
{
    /// <summary>Where state is kept across restarts, if anywhere.</summary>
    public string? StateDirectory { get; init; }

    /// <summary>Whether replicas share the readings, so that this one sees only some of each asset's.</summary>
    public bool IsShared { get; init; }

    /// <summary>The topic of the service's retained "online" or "offline", if it has one.</summary>
    public string? StatusTopic { get; init; }

    /// <summary>Where a Sparkplug node's messages go, if it has a connection of its own.</summary>
    public IMessageSink? NodeSink { get; init; }

    public SensorCounts Counts { get; } = new();

    public SensorActivity Activity { get; } = new(Clock);

    /// <summary>For each output, over all assets.</summary>
    public ConcurrentDictionary<string, Agreement> Agreements { get; } = new();

    /// <summary>For each asset whose references need a person.</summary>
    public ConcurrentDictionary<string, SensorTrouble> ReferenceTroubles { get; } = new();

    /// <summary>Kept only if there is a live page.</summary>
    public RecentPast? Past { get; set; }

    /// <summary>The number in its Sparkplug node's will. It outlives a change of model, as the connection does.</summary>
    public byte Session { get; set; }

    /// <summary>Whether the broker has sent the message in hand before.</summary>
    public bool IsRedelivery { get; set; }

    /// <summary>A duration in the units of <see cref="TimeProvider.GetTimestamp"/>.</summary>
    public long Ticks(TimeSpan duration) => (long)(duration.TotalSeconds * Clock.TimestampFrequency);

    /// <summary>The path of the sensor's file with this ending in the state's folder, if there is one.</summary>
    public string? StatePath(string ending)
    {
        // Windows may take a name such as aux for a device, whatever follows its dot.
        string file = $"{Uri.EscapeDataString(Name)}.{ending}";
        return StateDirectory is null ? null
            : Path.Combine(StateDirectory, AtomicFile.IsWindowsDevice(file) ? Uri.HexEscape(file[0]) + file[1..] : file);
    }
}
