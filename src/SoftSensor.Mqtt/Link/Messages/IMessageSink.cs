namespace SoftSensor.Mqtt.Link.Messages;

/// <summary>Where a pipeline's messages go.</summary>
internal interface IMessageSink
{
    /// <summary>Sends a message. The payload is valid only during the call.</summary>
    void Publish(string topic, ReadOnlySpan<byte> payload, Delivery delivery);
}

internal enum Delivery
{
    /// <summary>At the configured QoS.</summary>
    Ordinary,

    /// <summary>At the configured QoS, and retained.</summary>
    Retained,

    /// <summary>At QoS 0, as Sparkplug demands.</summary>
    AtMostOnce,
}

/// <summary>What the broker is to publish if the connection is lost. The defaults are those of a Sparkplug death.</summary>
internal sealed record LastWill(string Topic, byte[] Payload)
{
    public int Qos { get; init; } = 1;

    public bool Retained { get; init; }

    /// <summary>Whether it is the service's "offline", and not a node's death.</summary>
    public bool IsStatus { get; init; }
}
