namespace SoftSensor.Mqtt.Link.Messages;

/// <summary>A message from the broker.</summary>
internal readonly ref struct InboundMessage(string topic, ReadOnlySpan<byte> payload, DateTimeOffset arrived)
{
    public string Topic { get; } = topic;

    public ReadOnlySpan<byte> Payload { get; } = payload;

    public DateTimeOffset Arrived { get; } = arrived;

    /// <summary>The broker had kept it from before we subscribed, so its age is unknown.</summary>
    public bool Retained { get; init; }

    /// <summary>It is past the size limit, and <see cref="Payload"/> holds at most its start.</summary>
    public bool Oversized { get; init; }

    /// <summary>The broker has sent it before, perhaps to an earlier run of the service.</summary>
    public bool Repeated { get; init; }
}
