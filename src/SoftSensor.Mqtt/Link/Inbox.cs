using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Link.Wire;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Mqtt.Link;

/// <summary>
/// The messages taken from the broker and not yet acknowledged. It outlives each connection, because a broker that comes
/// back without our session no longer has them.
/// </summary>
internal sealed class Inbox(MqttSettings settings, LinkCounters counters)
{
    public const int MaxBytes = 20 << 20;

    // Enough of an oversized payload to find its id.
    private const int OversizedExcerpt = 1 << 10;

    private readonly MessageQueue<Note> queue = new();
    private readonly Queue<(ushort Id, long After)> owed = new();
    private readonly TopicNames topics = new();

    // A hash of each unacknowledged message by its packet id, to recognise it when a resumed session sends it again.
    private readonly int[] fingerprints = new int[ushort.MaxValue + 1];
    private int connection;
    private int placeholders;

    public int Count => queue.Count - placeholders;

    public bool IsEmpty => queue.Count == 0;

    /// <summary>Whether every message has been handled and acknowledged.</summary>
    public bool IsSettled => IsEmpty && owed.Count == 0;

    public bool IsHalfFull => Count > settings.MaxQueuedMessages / 2 || queue.Bytes > MaxBytes / 2;

    /// <summary>
    /// Whether the broker sent more at QoS 1 than fits. We cannot just stop reading, because the acknowledgements that would
    /// make room are further down the same stream. So the excess is left unacknowledged, and fetched again by reconnecting.
    /// </summary>
    public bool HasDeclined { get; private set; }

    /// <summary>Forgets the acknowledgements owed, which mean nothing on a new connection.</summary>
    public void StartConnection(bool resumed)
    {
        connection++;
        owed.Clear();
        HasDeclined = false;
        if (!resumed)
        {
            Array.Clear(fingerprints);
        }
    }

    public void Take(in Publication message, bool truncated, DateTimeOffset arrived, long timestamp)
    {
        bool oversized = truncated || message.Payload.Length > settings.MaxPayloadBytes;
        ReadOnlySpan<byte> payload = oversized ? message.Payload[..Math.Min(OversizedExcerpt, message.Payload.Length)] : message.Payload;
        var note = new Note(arrived.UtcTicks, timestamp, connection, message.Id, message.Retained, oversized, message.Repeated);
        if (message.Id != 0 && !Admit(message, payload, note))
        {
            return;
        }

        counters.Add(LinkCount.Received);
        if (oversized)
        {
            counters.Add(LinkCount.Oversized);
        }

        if (MakeRoom(payload.Length))
        {
            queue.Add(note, message.Topic, payload);
        }
        else
        {
            counters.Add(LinkCount.Overflowed);
        }
    }

    /// <summary>Hands over the oldest message. It is acknowledged once all that the outbox then holds has been.</summary>
    public void DeliverNext(ILinkHandler handler, Outbox outbox)
    {
        MessageQueue<Note>.Entry entry = queue.RemoveFirst();
        Note note = entry.Note;
        if (note.IsPlaceholder)
        {
            placeholders--;
        }
        else
        {
            var arrived = new DateTimeOffset(note.ArrivedTicks, TimeSpan.Zero);
            var message = new InboundMessage(topics.Of(entry.Topic), entry.Payload, arrived)
            {
                Retained = note.Retained,
                Oversized = note.Oversized,
                Repeated = note.Repeated,
            };
            handler.Receive(message, note.Timestamp);
        }

        if (note.Id != 0 && note.Connection == connection)
        {
            owed.Enqueue((note.Id, outbox.Added));
        }
    }

    public void Acknowledge(PacketStream stream, Outbox outbox)
    {
        while (owed.TryPeek(out (ushort Id, long After) next) && next.After <= outbox.Finished)
        {
            owed.Dequeue();
            fingerprints[next.Id] = 0;
            stream.WriteAcknowledgement(next.Id);
        }
    }

    public void TrimIfEmpty() => queue.TrimIfEmpty();

    /// <summary>Whether a QoS 1 message is new to us and has room.</summary>
    private bool Admit(in Publication message, ReadOnlySpan<byte> payload, in Note note)
    {
        int fingerprint = HashCode.Combine(Buffers.Fingerprint(message.Topic), Buffers.Fingerprint(payload)) | 1;
        bool known = message.Repeated && fingerprints[message.Id] == fingerprint;
        HasDeclined = HasDeclined || (known ? placeholders > ushort.MaxValue : !MakeRoom(payload.Length));
        if (HasDeclined)
        {
            return false;
        }

        if (known)
        {
            // The first copy is ahead of it in the queue or the outbox, so all that is left to do is to acknowledge it in turn.
            queue.Add(note with { IsPlaceholder = true }, [], []);
            placeholders++;
            counters.Add(LinkCount.Redelivered);
        }

        fingerprints[message.Id] = fingerprint;
        return !known;
    }

    /// <summary>Drops the oldest messages as needed, but never one that came at QoS 1.</summary>
    private bool MakeRoom(int size)
    {
        while (Count >= settings.MaxQueuedMessages || queue.Bytes + size > MaxBytes)
        {
            if (queue.At(0).Note.Id != 0)
            {
                return false;
            }

            queue.RemoveFirst();
            counters.Add(LinkCount.Overflowed);
        }

        return true;
    }

    private readonly record struct Note(
        long ArrivedTicks, long Timestamp, int Connection, ushort Id, bool Retained, bool Oversized, bool Repeated,
        bool IsPlaceholder = false);
}
