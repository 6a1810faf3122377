namespace SoftSensor.Mqtt.Hosting;

/// <summary>
/// Counts the messages that are for no sensor, and notices when they are all that comes. One thread writes; any may read.
/// </summary>
internal sealed class UnmatchedMessages(TimeProvider clock)
{
    // Where overlapping filters were merged, others' messages come between the sensors' own.
    private static readonly TimeSpan Timeout = TimeSpan.FromMinutes(1);

    private long count;
    private bool matchedSinceTick;
    private long? lastMatch;
    private volatile string? topic;
    private volatile bool noneMatches = true;

    public long Count => Volatile.Read(ref count);

    /// <summary>The topic of one of them, while no message has been for a sensor since it came, nor for a minute.</summary>
    public string? Example => noneMatches ? topic : null;

    public void Add(string unmatchedTopic)
    {
        Volatile.Write(ref count, count + 1);
        topic = unmatchedTopic;
    }

    public void Matched() => (matchedSinceTick, noneMatches, topic) = (true, false, null);

    // The clock is read here, and not for every reading.
    public void Tick()
    {
        lastMatch = matchedSinceTick ? clock.GetTimestamp() : lastMatch;
        matchedSinceTick = false;
        noneMatches = lastMatch is not { } last || clock.GetElapsedTime(last) >= Timeout;
    }
}
