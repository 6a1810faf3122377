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
        int ahead = node.Ahead(payload.Sequence);
        if (timeout == TimeSpan.Zero || ahead is 0 or > MaxAhead || bytes + message.Payload.Length > MaxBytes
            || (byNode.TryGetValue(node, out List<Early>? held) && held.Count >= MaxAhead))
        {
            return false;
        }

        held ??= byNode[node] = [];
        held.Insert(
            held.FindLastIndex(early => node.Ahead(early.Sequence) <= ahead) + 1,
            new(message.Topic, message.Payload.ToArray(), message.Arrived, message.Oversized, payload.Sequence, clock.GetTimestamp()));
        bytes += message.Payload.Length;
        return true;
    }

    /// <summary>Takes the message whose turn it is, if that is held, or despite a gap the first in order.</summary>
    public Early? TakeNext(RemoteNode node, bool despiteGap)
    {
        if (byNode.GetValueOrDefault(node) is not { } held || (despiteGap ? held[0] : held.Find(Due(node))) is not { } early)
        {
            return null;
        }

        bytes -= early.Payload.Length;
        held.Remove(early);
        if (held.Count == 0)
        {
            byNode.Remove(node);
        }

        return early;
    }

    /// <summary>The nodes whose missing messages have had their time.</summary>
    public RemoteNode[] Overdue() => byNode.Count == 0 ? []
        : [.. byNode.Where(entry => entry.Value.Exists(early => clock.GetElapsedTime(early.HeldAt) >= timeout)).Select(entry => entry.Key)];

    // Apart from its caller, which would otherwise allocate a closure for every message.
    private static Predicate<Early> Due(RemoteNode node) => early => node.Ahead(early.Sequence) == 0;

    internal sealed record Early(string Topic, byte[] Payload, DateTimeOffset Arrived, bool Oversized, byte? Sequence, long HeldAt)
    {
        public InboundMessage ToMessage() => new(Topic, Payload, Arrived) { Oversized = Oversized };
    }
}
