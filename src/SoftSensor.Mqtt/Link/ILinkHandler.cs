using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Link.Wire;

namespace SoftSensor.Mqtt.Link;

/// <summary>What a link serves. Every call comes on the link's thread, and may publish to the link's outbox.</summary>
internal interface ILinkHandler
{
    /// <summary>Whether it makes connections of its own to the broker, with the link's credentials.</summary>
    bool HasOwnConnections => false;

    /// <summary>A will for the next connection, in place of the status.</summary>
    LastWill? NextWill() => null;

    /// <summary>Sends what it has written to its own connections. Called before readings are acknowledged.</summary>
    void Flush()
    {
    }

    /// <summary>
    /// The broker has answered our subscriptions, and messages follow. Throwing a <see cref="LinkException"/> reconnects.
    /// </summary>
    void Connected(CancellationToken cancellation)
    {
    }

    /// <param name="message">Valid only during the call, which must not throw.</param>
    /// <param name="timestamp">When the message was read, by <see cref="System.Diagnostics.Stopwatch"/>.</param>
    void Receive(in InboundMessage message, long timestamp);

    /// <summary>Called every <see cref="BrokerLink.TickInterval"/> or so. Throwing a <see cref="LinkException"/> reconnects.</summary>
    /// <param name="mayPublish">False while the outbox is backed up.</param>
    void Tick(bool mayPublish)
    {
    }

    /// <param name="cleanly">Whether the link is stopping with its work done, rather than cut off.</param>
    void Disconnected(bool cleanly)
    {
    }
}
