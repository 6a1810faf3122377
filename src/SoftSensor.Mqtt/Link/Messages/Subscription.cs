namespace SoftSensor.Mqtt.Link.Messages;

/// <summary>A filter to subscribe to. If it is not shareable, every replica needs every message.</summary>
internal sealed record Subscription(string Filter, bool Shareable)
{
    /// <summary>Whether it belongs on the connection of the sensor's Sparkplug node.</summary>
    public bool IsOfNode { get; init; }
}
