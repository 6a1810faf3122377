using SoftSensor.Mqtt.Assets;

namespace SoftSensor.Mqtt.Estimates;

/// <summary>One estimate, as it was published. It may be kept.</summary>
public sealed class EstimateEventArgs : EventArgs
{
    internal EstimateEventArgs(string sensor, AssetSnapshot asset, string? id, string? timestamp) =>
        (Sensor, Asset, Id, Timestamp) = (sensor, asset, id, timestamp);

    /// <summary>The sensor's name.</summary>
    public string Sensor { get; }

    /// <summary>The asset's name, and its estimate.</summary>
    public AssetSnapshot Asset { get; }

    /// <summary>The reading's <c>id</c> as JSON, if it had one.</summary>
    public string? Id { get; }

    /// <summary>The reading's own time as JSON, if it had one.</summary>
    public string? Timestamp { get; }
}
