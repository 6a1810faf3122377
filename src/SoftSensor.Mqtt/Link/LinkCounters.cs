namespace SoftSensor.Mqtt.Link;

/// <summary>What has happened on a link since it started.</summary>
internal enum LinkCount
{
    /// <summary>Messages taken from the broker, including those dropped later, but not those counted as redelivered.</summary>
    Received,

    /// <summary>Messages that the broker sent again after a reconnection, and that we still had.</summary>
    Redelivered,

    /// <summary>Messages larger than the payload limit.</summary>
    Oversized,

    /// <summary>QoS 0 messages dropped from a full queue.</summary>
    Overflowed,

    /// <summary>Messages that the broker took.</summary>
    Published,

    /// <summary>Messages that the broker would not take, or that made sense only on a connection that has ended.</summary>
    Undelivered,

    Reconnects,
}

/// <summary>Counts that one thread at a time adds to, and that any thread may read.</summary>
internal sealed class LinkCounters
{
    private readonly long[] counts = new long[(int)LinkCount.Reconnects + 1];

    public long this[LinkCount which] => Volatile.Read(ref counts[(int)which]);

    public void Add(LinkCount which) => Volatile.Write(ref counts[(int)which], counts[(int)which] + 1);
}
