using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Formats.Sparkplug;
using SoftSensor.Mqtt.Serving.Recent;

namespace SoftSensor.Mqtt.Serving.Assets;

/// <summary>One machine of a fleet, and all that is remembered of it. The optional parts are made on first use.</summary>
internal sealed class Asset(string name, string topic, int inputCount, int outputCount)
{
    /// <summary>What the filter's wildcards matched, joined by '/'.</summary>
    public string Name { get; } = name;

    /// <summary>Where its estimates go.</summary>
    public string Topic { get; } = topic;

    /// <summary>False if the table was full, so that nothing about it will be remembered.</summary>
    public bool IsListed { get; set; }

    /// <summary>The monotonic time of its last message.</summary>
    public long LastHeard { get; set; }

    public LatestEstimate Latest { get; } = new(inputCount, outputCount);

    /// <summary>These three are kept only for a live page.</summary>
    public Trace? Trace { get; set; }

    public Pulse? Pulse { get; set; }

    /// <summary>The worst verdict on the means of its last period.</summary>
    public LimitVerdict PeriodVerdict { get; set; }

    public HeldFrame? Frame { get; set; }

    public AssetState? State { get; set; }

    public TimeSpelling TimeSpelling { get; set; }

    /// <summary>Which of its Sparkplug metrics are the inputs.</summary>
    public MetricBindings? Bindings { get; set; }

    /// <summary>What Sparkplug hosts have been told of it.</summary>
    public ReportedState? Reported { get; set; }

    /// <summary>Which of the publisher's rounds of births or discovery messages last described it; 0 if none has.</summary>
    public int AnnouncedIn { get; set; }
}
