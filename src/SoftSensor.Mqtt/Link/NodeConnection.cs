using System.Text;
using Microsoft.Extensions.Logging;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Link.Wire;

namespace SoftSensor.Mqtt.Link;

/// <summary>
/// The connection on which a Sparkplug node lives. It needs a clean session and a will of its own, and the link's has
/// neither. It is served by the link's thread, and comes and goes with the link's connection.
/// </summary>
internal sealed class NodeConnection(BrokerLink link, string clientId, ILogger logger) : IMessageSink, IDisposable
{
    private Connection? connection;
    private MessageReceiver? receive;
    private string[] filters = [];
    private byte[] topicBytes = [];
    private string? lastTopic;

    /// <summary>Connects and subscribes. The broker handles packets in order, so a birth may follow at once.</summary>
    /// <exception cref="LinkException">The broker cannot be reached, or refuses.</exception>
    public void Open(LastWill will, string[] wanted, MessageReceiver receiver, CancellationToken cancellation)
    {
        (filters, receive, lastTopic) = (wanted, receiver, null);
        NamingFailure(_ => connection = new Handshake(link.Settings with { ClientId = clientId }) { Will = will }.Connect(cancellation));
        connection!.Stream.WriteSubscription(id: 1, filters, _ => 1);
    }

    /// <summary>Writes a message at QoS 0, for the next <see cref="Flush"/>.</summary>
    public void Publish(string topic, ReadOnlySpan<byte> payload, Delivery delivery)
    {
        Buffers.Reserve(ref topicBytes, Encoding.UTF8.GetMaxByteCount(topic.Length));
        ReadOnlySpan<byte> name = topicBytes.AsSpan(0, Encoding.UTF8.GetBytes(topic, topicBytes));
        if (connection is null)
        {
            link.Counters.Add(LinkCount.Undelivered);
        }
        else if (!connection.Limits.Fits(name.Length, payload.Length))
        {
            link.Outbox.Refuse(name, "it is too large");
        }
        else
        {
            connection.Stream.Write(new Publication { Topic = name, Payload = payload });
            link.Counters.Add(LinkCount.Published);
            lastTopic = topic;
        }
    }

    /// <exception cref="LinkException">The connection has failed.</exception>
    public void Flush() => NamingFailure(static node => node.connection?.Stream.Flush());

    /// <summary>Hands over the messages that have come, and keeps the connection alive.</summary>
    /// <exception cref="LinkException">The connection has failed, so the broker has published the will or soon will.</exception>
    public void Tick() => NamingFailure(static node => node.Read());

    /// <summary>Leaves. If the service is stopping cleanly, it first publishes the death itself.</summary>
    public void Close(bool cleanly)
    {
        try
        {
            if (cleanly && connection is { Will: { } will })
            {
                connection.Stream.Write(new Publication { Topic = Encoding.UTF8.GetBytes(will.Topic), Payload = will.Payload, Id = 1 });
                connection.Stream.Disconnect();
            }
        }
        catch (LinkException)
        {
            // Then the broker publishes it.
        }

        Dispose();
    }

    /// <summary>Closes the connection. It can be opened again.</summary>
    public void Dispose()
    {
        connection?.Dispose();
        connection = null;
    }

    private void Read()
    {
        if (connection is not { Stream: var stream } open)
        {
            return;
        }

        if (stream.WaitForInput(TimeSpan.Zero))
        {
            stream.Fill();
        }

        while (stream.TryRead(out Packet packet))
        {
            if (packet.Type == MqttControlPacketType.Publish)
            {
                var message = Publication.Read(packet, stream.IsVersion5);
                string topic = Encoding.UTF8.GetString(message.Topic);
                receive!(new InboundMessage(topic, message.Payload, link.Clock.GetUtcNow()) { Retained = message.Retained });
                if (message.Id != 0)
                {
                    stream.WriteAcknowledgement(message.Id);
                }
            }
            else if (packet.Type == MqttControlPacketType.SubAck)
            {
                LogRefusals(stream.Decode<MqttSubAckPacket>(packet));
            }
            else
            {
                open.Handle(packet);
            }
        }

        open.KeepAlive();
    }

    private void LogRefusals(MqttSubAckPacket answer)
    {
        foreach ((string filter, MqttSubscribeReasonCode reason) in filters.Zip(answer.ReasonCodes))
        {
            if (reason >= MqttSubscribeReasonCode.UnspecifiedError)
            {
                logger.NodeSubscriptionRefused(filter, BrokerReason.Describe(reason, answer.ReasonString));
            }
        }
    }

    // It throws a new exception, so that no message of the link's own is taken for the cause.
    private void NamingFailure(Action<NodeConnection> step)
    {
        try
        {
            step(this);
        }
        catch (LinkException error)
        {
            string last = error.MayBeOverMessage && lastTopic is not null ? $" Its last message was to '{lastTopic}'." : "";
            string message = $"The Sparkplug node's connection, as '{clientId}', failed. {error.Message}{last}";
            throw new LinkException(message, error) { IsRefusal = error.IsRefusal };
        }
    }
}
