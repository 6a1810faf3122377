namespace SoftSensor.Mqtt.Assets;

/// <summary>A copy of an asset's latest estimate. Its arrays are the caller's own, and follow the order of <see cref="Model"/>.</summary>
public sealed class AssetSnapshot
{
    internal AssetSnapshot(string name, SensorModel model) => (Name, Model) = (name, model);

    /// <summary>What the wildcards of the readings' filter matched, joined by '/'; empty if it has none.</summary>
    public string Name { get; }

    /// <summary>The model that made the estimate.</summary>
    public SensorModel Model { get; }

    /// <summary>How many estimates the asset has had.</summary>
    public long Count { get; internal init; }

    /// <summary>When the reading arrived.</summary>
    public DateTimeOffset Time { get; internal init; }

    /// <summary>The estimate's quality.</summary>
    public Quality Quality { get; internal init; }

    /// <summary>Each output's own quality. <see cref="Quality"/> is the worst of them.</summary>
    public Quality[] Qualities { get; internal init; } = [];

    /// <summary>Each output's estimate.</summary>
    public Estimate[] Estimates { get; internal init; } = [];

    /// <summary>Why it is not good.</summary>
    public string[] Flags { get; internal init; } = [];

    /// <summary>The inputs that it was made from; NaN where one could not be used.</summary>
    public double[] Inputs { get; internal init; } = [];

    /// <summary>The part of each estimate that came from references. Empty if the sensor takes none.</summary>
    public double[] Corrections { get; internal init; } = [];

    /// <summary>Each output's integral over time in seconds. Empty if the sensor keeps no totals.</summary>
    public Estimate[] Totals { get; internal init; } = [];

    /// <summary>The time that the totals leave out, for want of a usable estimate.</summary>
    public double UncountedSeconds { get; internal init; }
}
