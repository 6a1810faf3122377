using System.Text;
using MQTTnet.Adapter;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace SoftSensor.Mqtt.Link.Embedded;

/// <summary>
/// Keeps the embedded broker to a subscriber's Receive Maximum, which MQTTnet ignores. The excess waits here, and not in
/// MQTTnet's queue, because blocking that would also hold up the subscriber's pings and acknowledgements.
/// </summary>
/// <param name="channel">The subscriber's connection.</param>
/// <param name="size">How many messages may await their acknowledgement.</param>
/// <param name="maxBytes">How many bytes they may have. A larger message goes alone.</param>
internal sealed class SendWindow(IMqttChannelAdapter channel, int size, long maxBytes = long.MaxValue)
{
    private readonly Queue<MqttPublishPacket> held = new();
    private readonly Dictionary<ushort, long> bytesById = [];
    private long bytesInFlight;
    private bool isSending;

    /// <summary>Any thread may ask.</summary>
    public int Held => held.Count;

    public Task SendAsync(MqttPublishPacket message, CancellationToken cancellation)
    {
        lock (held)
        {
            held.Enqueue(message);
        }

        return SendWhatFitsAsync(cancellation);
    }

    /// <summary>Takes any packet from the subscriber, and makes room if it ends a delivery.</summary>
    public void Received(MqttPacket packet, CancellationToken cancellation)
    {
        if (packet is not (MqttPubAckPacket or MqttPubCompPacket
            or MqttPubRecPacket { ReasonCode: >= MqttPubRecReasonCode.UnspecifiedError }))
        {
            return;
        }

        lock (held)
        {
            bytesById.Remove(((MqttPacketWithIdentifier)packet).PacketIdentifier, out long bytes);
            bytesInFlight -= bytes;
        }

        // Not awaited: the subscriber may be writing too, and then neither side would read.
        _ = SendUnwatchedAsync(cancellation);
    }

    // A connection that fails a write fails its next read too, which ends it.
    private async Task SendUnwatchedAsync(CancellationToken cancellation) =>
        await SendWhatFitsAsync(cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    // One caller at a time sends, which keeps the order. A failure ends the connection, and this window with it.
    private async Task SendWhatFitsAsync(CancellationToken cancellation)
    {
        for (bool isSender = false; TakeNext(isSender) is { } message; isSender = true)
        {
            await channel.SendPacketAsync(message, cancellation).ConfigureAwait(false);
        }
    }

    private MqttPublishPacket? TakeNext(bool isSender)
    {
        lock (held)
        {
            if (isSending && !isSender)
            {
                return null;
            }

            isSending = held.TryPeek(out MqttPublishPacket? next) && TryAdmit(next);
            return isSending ? held.Dequeue() : null;
        }
    }

    private bool TryAdmit(MqttPublishPacket message)
    {
        if (message.QualityOfServiceLevel == MqttQualityOfServiceLevel.AtMostOnce)
        {
            return true;
        }

        long bytes = Encoding.UTF8.GetByteCount(message.Topic) + message.Payload.Length;
        bool fits = bytesById.Count == 0 || (bytesById.Count < size && bytesInFlight + bytes <= maxBytes);
        if (fits && bytesById.TryAdd(message.PacketIdentifier, bytes))
        {
            bytesInFlight += bytes;
        }

        return fits;
    }
}
