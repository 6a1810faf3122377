using System.Text;
using Microsoft.Extensions.Logging;
using MQTTnet.Packets;
using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Link.Wire;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Mqtt.Link;

/// <summary>
/// The messages that the broker has not taken yet, in order. They are numbered as they are added, and those not
/// acknowledged when a connection ends go out again on the next. Producers bound it by minding <see cref="IsBackedUp"/>.
/// </summary>
internal sealed class Outbox(MqttSettings settings, LinkCounters counters, ILogger logger) : IMessageSink
{
    /// <summary>Packet ids above this are left for subscribing.</summary>
    public const int IdCount = 1 << 15;

    private const int BackedUpBytes = 1 << 15;

    // Long enough for whatever polls the health to see it.
    private const long RefusalShowsMilliseconds = 60_000;

    private readonly MessageQueue<Delivery> queue = new();
    private readonly SendState[] states = new SendState[IdCount + 1];
    private readonly Dictionary<string, (string Text, long Number)> announced = [];
    private readonly RefusalTracker refusals = new();
    private readonly RateLimit? rate = settings.MaxPublishRate is { } perSecond ? new RateLimit(perSecond) : null;
    private byte[] topicBytes = new byte[256];
    private long sent;
    private int sentBytes;
    private int inFlight;
    private bool isOneAlone;
    private long sentEarlier;
    private long addedEarlier;
    private long lastUndelivered = long.MinValue;
    private volatile string? refusal;

    private enum SendState : byte
    {
        Unsent,
        Awaited,
        Settled,
    }

    public long Added => Finished + queue.Count;

    /// <summary>How many messages, counting from the first, need nothing more from us.</summary>
    public long Finished { get; private set; }

    public bool IsEmpty => queue.Count == 0;

    public bool IsBackedUp => queue.Bytes - sentBytes > BackedUpBytes;

    /// <summary>Whether the oldest message has been sent, and awaits its acknowledgement.</summary>
    public bool IsWaiting => inFlight > 0;

    public string OldestTopic => Shown(queue.At(0).Topic);

    /// <summary>Whether a message may have to be sent alone, to see if it is the one that ends connections.</summary>
    public bool MayIsolateMessage => refusals.Any(Finished);

    /// <summary>Whether the broker has refused a message within the last minute.</summary>
    public bool IsBeingRefused => Volatile.Read(ref lastUndelivered) > Environment.TickCount64 - RefusalShowsMilliseconds;

    /// <summary>The latest such refusal, as a sentence. Any thread may ask.</summary>
    public string? Refusal => IsBeingRefused ? refusal : null;

    public void Publish(string topic, ReadOnlySpan<byte> payload, Delivery delivery)
    {
        Buffers.Reserve(ref topicBytes, Encoding.UTF8.GetMaxByteCount(topic.Length));
        queue.Add(delivery, topicBytes.AsSpan(0, Encoding.UTF8.GetBytes(topic, topicBytes)), payload);
    }

    /// <summary>
    /// Publishes a text of the link's own, unless it is still waiting from an earlier connection or has just been given up:
    /// a broker that keeps hanging up must not fill the queue.
    /// </summary>
    public void Announce(string topic, string text, Delivery delivery = Delivery.Retained)
    {
        bool isRepeat = announced.TryGetValue(topic, out (string Text, long Number) last) && last.Text == text;
        if (!isRepeat || (last.Number < Finished && !refusals.WasJustGivenUp(topic)))
        {
            announced[topic] = (text, Added);
            Publish(topic, Encoding.UTF8.GetBytes(text), delivery);
        }
    }

    public void StartConnection(bool resumed)
    {
        sentEarlier = resumed ? Math.Max(sent, sentEarlier) : 0;
        addedEarlier = Added;
        (sent, sentBytes, inFlight) = (Finished, 0, 0);
        states.AsSpan().Replace(SendState.Awaited, SendState.Unsent);
    }

    /// <summary>Gives up the messages that keep ending connections. Returns whether the search for them has got further.</summary>
    public bool EndConnection(LinkException failure)
    {
        if (!IsWaiting || !(failure.IsOverdue || failure.MayBeOverMessage))
        {
            return false;
        }

        if (!failure.IsOverdue && !isOneAlone)
        {
            return refusals.HungUpAmong(Finished, sent);
        }

        long end = refusals.Attribute(Finished, sent, queue.At(0).Topic, failure.IsOverdue);
        int offset = 0;
        for (long number = Finished; number < end; offset += queue.At(offset).Size, number++)
        {
            if (states[IdOf(number)] == SendState.Awaited)
            {
                states[IdOf(number)] = SendState.Settled;
                refusals.GiveUp(queue.At(offset).Topic, failure.IsOverdue);
                Refuse(queue.At(offset).Topic, failure.IsOverdue ? "it never acknowledges it" : "it ends the connection each time");
            }
        }

        RemoveFinished();
        return true;
    }

    /// <summary>Writes as many messages as the broker's window allows.</summary>
    /// <param name="connection">Where they go.</param>
    /// <param name="isSteady">Whether the broker has answered all else, so that a hang-up now would be over the next message.</param>
    public void Send(Connection connection, bool isSteady)
    {
        while (sent < Added && sent - Finished < IdCount)
        {
            MessageQueue<Delivery>.Entry next = queue.At(sentBytes);
            if (states[IdOf(sent)] != SendState.Settled && !TrySend(next, connection, isSteady))
            {
                break;
            }

            sent++;
            sentBytes += next.Size;
        }

        RemoveFinished();
    }

    public void Confirm(in Packet acknowledgement, PacketStream stream)
    {
        ushort id = acknowledgement.Id;
        if (id > IdCount || states[id] != SendState.Awaited)
        {
            return;
        }

        states[id] = SendState.Settled;
        inFlight--;
        if (refusals.HasTopics)
        {
            refusals.Clear(Find(id).Topic);
        }

        if (acknowledgement.Body is [_, _, >= 0x80, ..])
        {
            MqttPubAckPacket answer = stream.Decode<MqttPubAckPacket>(acknowledgement);
            Refuse(Find(id).Topic, BrokerReason.Describe(answer.ReasonCode, answer.ReasonString));
        }
        else
        {
            counters.Add(LinkCount.Published);
        }

        RemoveFinished();
    }

    /// <summary>Counts and reports a message that the broker will not take.</summary>
    public void Refuse(ReadOnlySpan<byte> topic, string reason)
    {
        string shown = Shown(topic);
        counters.Add(LinkCount.Undelivered);
        refusal = $"The broker has refused a message in the last minute, to '{shown}' ({reason}).";
        Volatile.Write(ref lastUndelivered, Environment.TickCount64);
        logger.PublicationRefused(shown, reason);
    }

    public void TrimIfEmpty() => queue.TrimIfEmpty();

    private static ushort IdOf(long number) => (ushort)((number % IdCount) + 1);

    private static string Shown(ReadOnlySpan<byte> topic) => Encoding.UTF8.GetString(topic[..Math.Min(topic.Length, BrokerReason.Longest)]);

    /// <summary>False if the message must wait.</summary>
    private bool TrySend(in MessageQueue<Delivery>.Entry message, Connection connection, bool isSteady)
    {
        BrokerLimits limits = connection.Limits;
        SendMode mode = refusals.For(sent, message.Topic);
        bool wantsAnswer = settings.Qos == 1 && limits.AllowsQos1 && message.Note != Delivery.AtMostOnce && mode != SendMode.Unconfirmed;
        bool goesAlone = wantsAnswer && mode == SendMode.Alone;
        if (message.Note == Delivery.AtMostOnce && sent < addedEarlier)
        {
            // Sparkplug's sequence numbers start again with each connection.
            counters.Add(LinkCount.Undelivered);
        }
        else if (!limits.Fits(message.Topic.Length, message.Payload.Length))
        {
            // The broker would hang up, and sending it again would only repeat that.
            Refuse(message.Topic, "it is too large");
        }
        else if (mode == SendMode.Barred)
        {
            CountRefusedAgain();
        }
        else if ((IsWaiting && (isOneAlone || goesAlone)) || (goesAlone && !isSteady) || (wantsAnswer && inFlight >= limits.Window)
            || rate?.TryTake() == false)
        {
            return false;
        }
        else
        {
            connection.Stream.Write(new Publication
            {
                Topic = message.Topic,
                Payload = message.Payload,
                Id = wantsAnswer ? IdOf(sent) : default,
                Retained = message.Note == Delivery.Retained && limits.AllowsRetain,
                Repeated = wantsAnswer && sent < sentEarlier,
            });
            if (wantsAnswer)
            {
                (states[IdOf(sent)], inFlight, isOneAlone) = (SendState.Awaited, inFlight + 1, goesAlone);
                return true;
            }

            if (mode == SendMode.Unconfirmed)
            {
                CountRefusedAgain();
            }
            else
            {
                counters.Add(LinkCount.Published);
            }
        }

        states[IdOf(sent)] = SendState.Settled;
        return true;
    }

    // The topic was logged when it was barred.
    private void CountRefusedAgain()
    {
        counters.Add(LinkCount.Undelivered);
        Volatile.Write(ref lastUndelivered, Environment.TickCount64);
    }

    private void RemoveFinished()
    {
        while (Finished < sent && states[IdOf(Finished)] == SendState.Settled)
        {
            states[IdOf(Finished)] = SendState.Unsent;
            sentBytes -= queue.RemoveFirst().Size;
            Finished++;
        }
    }

    private MessageQueue<Delivery>.Entry Find(ushort id)
    {
        int offset = 0;
        for (long number = Finished; IdOf(number) != id; number++)
        {
            offset += queue.At(offset).Size;
        }

        return queue.At(offset);
    }
}
