using SoftSensor.Mqtt.Serving.Assets;

namespace SoftSensor.Mqtt.Serving.Sparkplug;

/// <summary>What is known of an edge node that sends us readings.</summary>
internal sealed class RemoteNode(string commandTopic)
{
    private readonly HashSet<Asset> assets = [];
    private byte? expected;

    public string CommandTopic { get; } = commandTopic;

    /// <summary>The number in its birth, which its death repeats.</summary>
    public ulong? Session { get; set; }

    /// <summary>The monotonic time at which it was last asked for a rebirth.</summary>
    public long? LastAsked { get; set; }

    public IEnumerable<Asset> Assets => assets.Where(asset => asset is { IsListed: true, Bindings: not null });

    public void Adopt(Asset asset)
    {
        if (asset.IsListed && assets.Add(asset) && assets.Count == assets.Capacity)
        {
            assets.RemoveWhere(known => !known.IsListed);
        }
    }

    /// <summary>How many messages are missing before this one; 0 if none is, or that cannot be known.</summary>
    public int Ahead(byte? sequence) => unchecked((byte?)(sequence - expected)) ?? 0;

    /// <summary>Notes a message's sequence number. False if one before it was lost.</summary>
    public bool Follows(byte? sequence)
    {
        bool follows = expected is null || sequence is null || sequence == expected;
        expected = (byte?)(sequence + 1);
        return follows;
    }

    /// <summary>Drops the values and aliases of its assets, since a change or a birth may have gone unseen.</summary>
    public void Forget()
    {
        expected = null;
        foreach (Asset asset in assets)
        {
            (asset.Bindings, asset.Frame) = (null, null);
        }
    }
}
