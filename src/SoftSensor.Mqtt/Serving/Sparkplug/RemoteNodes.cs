using SoftSensor.Mqtt.Formats.Sparkplug;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Serving.Assets;

namespace SoftSensor.Mqtt.Serving.Sparkplug;

/// <summary>The edge nodes that send us readings, up to a limit, and the requests that they be born again.</summary>
internal sealed class RemoteNodes(int limit, SensorContext context)
{
    private static readonly TimeSpan BetweenRequests = TimeSpan.FromSeconds(5);

    private readonly Dictionary<string, RemoteNode>.AlternateLookup<ReadOnlySpan<char>> byName =
        new Dictionary<string, RemoteNode>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly HashSet<RemoteNode> waiting = [];
    private readonly PayloadBuilder command = new();
    private Predicate<RemoteNode>? tryAsk;

    /// <summary>The node named GROUP/NODE. Null if it is new and there is no room.</summary>
    public RemoteNode? Find(ReadOnlySpan<char> name)
    {
        if (!byName.TryGetValue(name, out RemoteNode? node) && byName.Dictionary.Count < limit && name.Length <= AssetTable.LongestName)
        {
            int slash = name.IndexOf('/');
            byName[name] = node =
                new RemoteNode(new SparkplugAddress(name[..slash].ToString(), name[(slash + 1)..].ToString(), null).Topic("NCMD"));
        }

        return node;
    }

    public void Remove(ReadOnlySpan<char> name) => byName.Remove(name);

    /// <summary>Drops a request that is waiting for its time, once a birth or a death has made it needless.</summary>
    public void StopAsking(RemoteNode node) => waiting.Remove(node);

    public void StartAfresh()
    {
        foreach (RemoteNode node in byName.Dictionary.Values)
        {
            node.Forget();
            AskForRebirth(node);
        }
    }

    /// <summary>Asks now, or if the node was asked a moment ago, at a later <see cref="Tick"/>.</summary>
    public void AskForRebirth(RemoteNode node) => _ = TryAsk(node) ? waiting.Remove(node) : waiting.Add(node);

    public void Tick() => waiting.RemoveWhere(tryAsk ??= TryAsk);

    private bool TryAsk(RemoteNode node)
    {
        if (node.LastAsked is { } last && context.Clock.GetElapsedTime(last) < BetweenRequests)
        {
            return false;
        }

        node.LastAsked = context.Clock.GetTimestamp();
        context.Counts.Add(SensorCount.RebirthRequests);
        context.Log.RebirthRequested(context.Name, node.CommandTopic);
        command.Begin(context.Clock.GetUtcNow()).Metric(Wire.Rebirth).Boolean(true);
        context.Sink.Publish(node.CommandTopic, command.Written, Delivery.AtMostOnce);
        return true;
    }
}
