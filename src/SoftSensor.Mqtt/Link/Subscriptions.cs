using System.Text;
using Microsoft.Extensions.Logging;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Link.Wire;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Mqtt.Link;

/// <summary>
/// Subscribes one connection, and asks again for what is refused. MQTT cannot list a session's subscriptions, and one left
/// from an earlier configuration would double readings, so the filters are noted in a retained message for the next run.
/// </summary>
internal sealed class Subscriptions(IReadOnlyList<string> filters, MqttSettings settings, Connection connection, ILogger logger)
{
    public const string SharePrefix = "$share/";
    private const long RetryMilliseconds = 5000;

    // Some brokers take no more in one packet.
    private const int FiltersPerPacket = 8;

    private readonly byte[]? recordTopic = settings.FilterRecordTopic is { } topic ? Encoding.UTF8.GetBytes(topic) : null;
    private readonly Dictionary<ushort, string[]> asked = [];
    private readonly Dictionary<string, string> refused = [];
    private readonly GroupProbe? probe = filters.Any(IsShared) ? new GroupProbe([.. filters.Where(IsShared)], settings) : null;
    private ushort lastId = ushort.MaxValue;
    private long askedAt;

    public bool AreAnswered => asked.Count == 0;

    /// <summary>Whether it is known how they stand: all are answered, and a group is proven or has a warning.</summary>
    public bool AreJudged => AreAnswered && (refused.Count > 0 || probe is not { IsProven: false, Warning: null });

    /// <summary>Why readings do not come, as a sentence.</summary>
    public string? Refusal => refused.Count > 0
        ? $"The broker refused the subscription to {string.Join(", ", refused.Values)}. Check its access rules."
        : connection.Stream.IsVersion5 ? null : probe?.Warning;

    /// <summary>An MQTT 5 broker has said that it has groups, so there a probe that is lost is more likely one that is forbidden.</summary>
    public string? Warning => connection.Stream.IsVersion5 ? probe?.Warning : null;

    /// <summary>Whether the broker had the record of an earlier run, and so should have had its session.</summary>
    public bool FoundRecord { get; private set; }

    public static bool IsShared(string filter) => filter.StartsWith(SharePrefix, StringComparison.Ordinal);

    public void Start(Outbox outbox)
    {
        if (!connection.Limits.AllowsGroups && filters.Any(IsShared))
        {
            throw new LinkException("The broker has no shared subscriptions, which Mqtt:Group needs.") { IsRefusal = true };
        }

        if (settings.FilterRecordTopic is { } topic)
        {
            // The broker answers with the old record before it sees the new one.
            Ask([topic]);
            outbox.Announce(topic, string.Join('\n', filters.Append(topic)));
        }

        Ask(filters);
        Ask(probe is null ? [] : [probe.Filter]);
    }

    public void Handle(in Packet packet)
    {
        MqttSubAckPacket answer = connection.Stream.Decode<MqttSubAckPacket>(packet);
        if (!asked.Remove(answer.PacketIdentifier, out string[]? answered) || answered.Length != answer.ReasonCodes.Count)
        {
            throw Packet.Malformed();
        }

        foreach ((string filter, MqttSubscribeReasonCode reason) in answered.Zip(answer.ReasonCodes))
        {
            bool isRefused = reason >= MqttSubscribeReasonCode.UnspecifiedError;
            if (filter == probe?.Filter)
            {
                probe.IsRefused = isRefused;
            }

            if (IsOwn(filter))
            {
                continue;
            }

            if (isRefused)
            {
                refused[filter] = $"'{filter}' ({BrokerReason.Describe(reason, answer.ReasonString)})";
                continue;
            }

            refused.Remove(filter);
            if ((int)reason < settings.Qos)
            {
                logger.QosLowered(filter);
            }
        }
    }

    /// <summary>
    /// Whether the message is the probe, or the record of filters. Those that it lists and we no longer want are dropped.
    /// </summary>
    public bool TryHandleOwn(in Publication message)
    {
        if (probe?.Sees(message) == true)
        {
            return true;
        }

        if (recordTopic is null || !message.Topic.SequenceEqual(recordTopic))
        {
            return false;
        }

        // Only the copy kept from before counts: a live one may be another instance's, if two share a status topic.
        FoundRecord |= message.Retained;
        string[] listed = Encoding.UTF8.GetString(message.Payload).Split('\n');
        string[] stale = [.. listed.Except([.. filters, settings.FilterRecordTopic!]).Where(IsFilter)];
        if (message.Retained && connection.Resumed && stale.Length > 0)
        {
            Drop(stale);
            logger.StaleFiltersDropped(stale);
        }

        return true;
    }

    /// <summary>Sends the probe of a group, if one is due.</summary>
    public void Probe(Outbox outbox)
    {
        if (AreAnswered && refused.Count == 0)
        {
            probe?.Advance(outbox);
        }
    }

    public void Tick()
    {
        long waited = Environment.TickCount64 - askedAt;
        if (!AreAnswered && waited > 6 * RetryMilliseconds)
        {
            throw new LinkException("The broker did not answer the subscription.");
        }

        if (AreAnswered && refused.Count > 0 && waited > RetryMilliseconds)
        {
            Ask([.. refused.Keys]);
        }
    }

    /// <summary>Stops the broker from dealing readings to this replica. Returns whether it was in a group.</summary>
    public bool LeaveGroup()
    {
        Drop(probe is null ? [] : filters.Where(IsShared).Append(probe.Filter));
        return probe is not null;
    }

    // Anyone may have written the record, and the broker hangs up on a malformed filter.
    private static bool IsFilter(string text) => TopicFilter.TryParse(IsShared(text) ? text[SharePrefix.Length..] : text) is not null;

    private bool IsOwn(string filter) => filter == settings.FilterRecordTopic || filter == probe?.Filter;

    private void Ask(IEnumerable<string> wanted)
    {
        askedAt = Environment.TickCount64;
        foreach (string[] some in wanted.Chunk(FiltersPerPacket))
        {
            asked[NextId()] = some;
            connection.Stream.WriteSubscription(lastId, some, filter => IsOwn(filter) ? 0 : settings.Qos);
        }
    }

    private void Drop(IEnumerable<string> unwanted)
    {
        foreach (string[] some in unwanted.Chunk(FiltersPerPacket))
        {
            connection.Stream.Write(new MqttUnsubscribePacket { PacketIdentifier = NextId(), TopicFilters = [.. some] });
        }
    }

    private ushort NextId() => lastId = lastId == ushort.MaxValue ? (ushort)(Outbox.IdCount + 1) : (ushort)(lastId + 1);
}
