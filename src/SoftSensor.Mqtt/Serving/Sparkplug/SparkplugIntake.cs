using System.Buffers.Text;
using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Formats.Sparkplug;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Serving.Assets;
using SoftSensor.Mqtt.Serving.Estimates;

namespace SoftSensor.Mqtt.Serving.Sparkplug;

/// <summary>Takes readings from Sparkplug B nodes or devices, as a host application does.</summary>
internal sealed class SparkplugIntake(
    SparkplugAddress address, ResolvedSettings plan, AssetTable assets, Joiner joiner, SensorContext context) : IIntake
{
    // One sequence numbers all of a node's messages, so a gap shows only if we see its other devices' too.
    private readonly Channel[] channels = [.. from scope in "DN" from kind in Enum.GetValues<Kind>() select For(address, scope, kind)];
    private readonly SignalSet signals = plan.Signals(Enumerable.Range(0, plan.Inputs.Length));
    private readonly RemoteNodes nodes = new(plan.Settings.MaxAssets!.Value, context);
    private readonly EarlyMessages early = new(plan.Settings.Reorder!.Value, context.Clock);
    private readonly Reading reading = new(plan.SignalCount) { IsSequenced = true };
    private readonly TagSeries series = new(plan.SignalCount);
    private readonly byte[] spelledTime = new byte[SourceTime.FormatLength];
    private char[] nodeName = [];

    private enum Kind
    {
        Data,
        Birth,
        Death,
    }

    public IEnumerable<Subscription> Subscriptions => channels.Select(channel => new Subscription(channel.All.Text, Shareable: false));

    public void Connected()
    {
        if (address is { Group: not "+", Node: not "+" })
        {
            nodes.Find($"{address.Group}/{address.Node}");
        }

        nodes.StartAfresh();
    }

    public void Tick()
    {
        foreach (RemoteNode node in early.Overdue())
        {
            HandleHeld(node, despiteGap: true);
        }

        nodes.Tick();
    }

    public bool Process(in InboundMessage message)
    {
        if (ChannelOf(message.Topic) is not { } channel)
        {
            return false;
        }

        var payload = new SparkplugPayload(message.Payload);
        RemoteNode? node = message.Retained ? null : nodes.Find(NodeName(message.Topic));
        bool startsOrEnds = channel is { IsOfNode: true, Kind: not Kind.Data };
        if (node is not null && (startsOrEnds ? EndsSession(node, channel, payload) : node.Ahead(payload.Sequence) > 0))
        {
            if (!startsOrEnds && early.TryHold(node, message, payload))
            {
                return true;
            }

            HandleHeld(node, despiteGap: true);
        }

        Handle(node, channel, message, payload);
        HandleHeld(node, despiteGap: false);
        return true;
    }

    // The broker may send the will of a lost connection after the node is back on a new one.
    private static bool EndsSession(RemoteNode node, Channel channel, in SparkplugPayload payload) =>
        channel.Kind == Kind.Birth || node.Session is not { } present || (payload.Find(Wire.BirthDeathSequence) ?? present) == present;

    private Channel? ChannelOf(string topic)
    {
        foreach (Channel channel in channels)
        {
            if (channel.All.Matches(topic))
            {
                return channel;
            }
        }

        return null;
    }

    /// <summary>Serves what a node has waiting: up to the next gap, or all of it.</summary>
    private void HandleHeld(RemoteNode? node, bool despiteGap)
    {
        while (node is not null && early.TakeNext(node, despiteGap) is { } held)
        {
            Handle(node, ChannelOf(held.Topic)!, held.ToMessage(), new SparkplugPayload(held.Payload));
        }
    }

    private static Channel For(SparkplugAddress address, char scope, Kind kind)
    {
        string type = scope + kind.ToString().ToUpperInvariant();
        bool isOfNode = scope == 'N';
        TopicFilter? wanted = isOfNode == (address.Device is null) ? TopicFilter.Parse(address.Topic(type)) : null;
        return new Channel(kind, isOfNode, TopicFilter.Parse((address with { Device = "+" }).Topic(type)), wanted);
    }

    private void Handle(RemoteNode? node, Channel channel, in InboundMessage message, in SparkplugPayload payload)
    {
        string[]? fault = message.Oversized ? Faults.TooLarge : payload.IsReadable ? null : Faults.Unreadable;
        if (channel is { Kind: Kind.Death, IsOfNode: true })
        {
            if (node is not null && EndsSession(node, channel, payload))
            {
                HandleDeath(node, message);
            }

            return;
        }

        Follow(node, channel, payload, intact: fault is null);
        if (channel.Wanted is null || !assets.Match(channel.Wanted, message, out Asset? asset) || asset is null)
        {
            return;
        }

        fault = channel.Kind == Kind.Death ? Faults.SourceOffline
            : fault ?? (node is null || !asset.IsListed ? Faults.TooManyAssets : null);
        if (fault is not null)
        {
            Refuse(asset, fault, payload.Timestamp, message.Arrived);
        }
        else
        {
            ReadMetrics(node!, asset, payload, channel.Kind == Kind.Birth, message.Arrived);
        }
    }

    private void Follow(RemoteNode? node, Channel channel, in SparkplugPayload payload, bool intact)
    {
        if (node is null)
        {
            return;
        }

        if (channel is { Kind: Kind.Birth, IsOfNode: true })
        {
            node.Forget();
            node.Session = payload.Find(Wire.BirthDeathSequence);
            nodes.StopAsking(node);
            node.Follows(payload.Sequence);
        }
        else if (!node.Follows(payload.Sequence) || (!intact && channel.Kind == Kind.Data))
        {
            node.Forget();
            nodes.AskForRebirth(node);
        }
    }

    private void HandleDeath(RemoteNode node, in InboundMessage death)
    {
        // A will's own time is that of the connection's start.
        foreach (Asset asset in node.Assets)
        {
            Refuse(asset, Faults.SourceOffline, timestamp: null, death.Arrived);
        }

        nodes.StopAsking(node);
        nodes.Remove(NodeName(death.Topic));
    }

    private void ReadMetrics(RemoteNode node, Asset asset, in SparkplugPayload payload, bool isBirth, DateTimeOffset arrived)
    {
        if (isBirth || asset.Bindings is null)
        {
            (asset.Bindings, asset.Frame) = (new MetricBindings(signals) { IsBorn = isBirth }, null);
        }

        node.Adopt(asset);
        MetricBindings bindings = asset.Bindings!;
        Gather(bindings, payload, learn: isBirth || !bindings.IsBorn);
        reading.Clear();
        int count = 0;
        while (count <= plan.Payload.MaxBatch && series.TryTake(reading, out TagSeries.Stamp stamp))
        {
            reading.Fault = ++count > plan.Payload.MaxBatch ? Faults.BatchTooLarge : null;
            Deliver(asset, (series.MakesOneReading ? payload.Timestamp : null) ?? (stamp.Ticks == 0 ? null : (ulong)stamp.Ticks), arrived);
        }

        if (count == 0 && (isBirth || !bindings.IsBorn))
        {
            reading.Fault = isBirth ? null : Faults.BirthMissing;
            Deliver(asset, payload.Timestamp, arrived);
        }

        if (!bindings.IsBorn)
        {
            nodes.AskForRebirth(node);
        }
    }

    private void Gather(MetricBindings bindings, in SparkplugPayload payload, bool learn)
    {
        if (learn)
        {
            foreach (Metric metric in payload)
            {
                bindings.Learn(metric);
            }
        }

        series.Clear();
        foreach (Metric metric in payload)
        {
            if (!metric.IsHistorical && bindings.TryRead(metric, out int input, out SignalValue sample))
            {
                series.Add(input, rank: 0, name: input, sample, new TagSeries.Stamp((long)(metric.Timestamp ?? payload.Timestamp ?? 0)));
            }
        }
    }

    private void Refuse(Asset asset, string[] fault, ulong? timestamp, DateTimeOffset arrived)
    {
        (asset.Bindings, asset.Frame) = (null, null);
        reading.Clear();
        reading.Fault = fault;
        Deliver(asset, timestamp, arrived);
    }

    private void Deliver(Asset asset, ulong? timestamp, DateTimeOffset arrived)
    {
        reading.Ts = timestamp is { } time && Utf8Formatter.TryFormat(time, spelledTime, out int length) ? spelledTime.AsMemory(0, length)
            : default;
        joiner.Take(asset, reading, arrived, triggers: true);
    }

    /// <summary>GROUP/NODE, from a topic that one of the channels matched.</summary>
    private ReadOnlySpan<char> NodeName(ReadOnlySpan<char> topic)
    {
        Span<Range> levels = stackalloc Range[5];
        topic.Split(levels, '/');
        Buffers.Reserve(ref nodeName, topic.Length);
        nodeName.AsSpan().TryWrite($"{topic[levels[1]]}/{topic[levels[3]]}", out int length);
        return nodeName.AsSpan(0, length);
    }

    /// <summary>One type of message: all that we subscribe to, and those among them that are about our assets.</summary>
    private sealed record Channel(Kind Kind, bool IsOfNode, TopicFilter All, TopicFilter? Wanted);
}
