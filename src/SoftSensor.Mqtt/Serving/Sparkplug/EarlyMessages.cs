using SoftSensor.Mqtt.Formats.Sparkplug;
using SoftSensor.Mqtt.Link.Messages;

namespace SoftSensor.Mqtt.Serving.Sparkplug;

/// <summary>Messages that have overtaken others of their node, as in a cluster of brokers, and wait for them.</summary>
internal sealed class EarlyMessages(TimeSpan timeout, TimeProvider clock)
{
    // Under half of the 256 sequence numbers, so that ahead can be told from behind.
    private const int MaxAhead = 127;
    private const int MaxBytes = 16 << 20;

    private readonly Dictionary<RemoteNode, List<Early>> byNode = [];
    private int bytes;

    /// <summary>Keeps a copy of a message that is ahead of its turn. False if it is not, or cannot wait.</summary>
    public bool TryHold(RemoteNode node, in InboundMessage message, in SparkplugPayload payload)
    {
        if (timeout == TimeSpan.Zero || node.Ahead(payload.Sequence) is 0 or > MaxAhead || bytes + message.Payload.Length > MaxBytes
            || (byNode.TryGetValue(node, out List<Early>? held) && held.Count >= MaxAhead))
        {
            return false;
        }

        (held ?? (byNode[node] = [])).Add(new Early(message.Topic, message.Payload.ToArray(), message.Arrived, message.Oversized)
        {
            Sequence = payload.Sequence,
            HeldAt = clock.GetTimestamp(),
        });
        bytes += message.Payload.Length;
        return true;
    }

    /// <summary>Takes the message whose turn it is, if that is held.</summary>
    public Early? TakeNext(RemoteNode node) =>
        byNode.Count > 0 && byNode.GetValueOrDefault(node)?.FindIndex(Due(node)) is >= 0 and int index ? Take(node, index) : null;

    /// <summary>Takes all of a node's messages, in order.</summary>
    public Early[] TakeAll(RemoteNode node)
    {
        if (!byNode.Remove(node, out List<Early>? held))
        {
            return [];
        }

        bytes -= held.Sum(early => early.Payload.Length);
        return InOrder(held, node);
    }

    /// <summary>The nodes whose missing messages have had their time.</summary>
    public RemoteNode[] Overdue() =>
        byNode.Count == 0 ? []
            : [.. byNode.Where(entry => clock.GetElapsedTime(entry.Value[0].HeldAt) >= timeout).Select(entry => entry.Key)];

    // Apart from their callers, which would otherwise allocate a closure for every message.
    private static Predicate<Early> Due(RemoteNode node) => early => node.Ahead(early.Sequence) == 0;

    private static Early[] InOrder(List<Early> held, RemoteNode node) => [.. held.OrderBy(early => node.Ahead(early.Sequence))];

    private Early Take(RemoteNode node, int index)
    {
        List<Early> held = byNode[node];
        Early early = held[index];
        held.RemoveAt(index);
        bytes -= early.Payload.Length;
        if (held.Count == 0)
        {
            byNode.Remove(node);
        }

        return early;
    }

    internal sealed record Early(string Topic, byte[] Payload, DateTimeOffset Arrived, bool Oversized)
    {
        public byte? Sequence { get; init; }

        public long HeldAt { get; init; }

        public InboundMessage Message => new(Topic, Payload, Arrived) { Oversized = Oversized };
    }
}
