using System.Text;

namespace SoftSensor.Mqtt.Link;

/// <summary>How a message is sent, given what became of those before it.</summary>
internal enum SendMode
{
    Normal,

    /// <summary>With no other in flight, so that a hang-up can be put down to it.</summary>
    Alone,

    /// <summary>At QoS 0, since the broker leaves its topic unacknowledged.</summary>
    Unconfirmed,

    /// <summary>Not at all, since the broker hangs up on its topic.</summary>
    Barred,
}

/// <summary>
/// Finds the messages that a broker refuses without saying so, by hanging up or by never acknowledging them. One such
/// message may be at fault itself; a second in a row shows that its topic is, and the topic is set aside for a while.
/// </summary>
internal sealed class RefusalTracker
{
    // A restart of the broker can look like one refusal, and hardly like three of the same message.
    private const int FailuresToGiveUp = 3;

    // Each new trial of a topic costs a reconnection, so the pause doubles, to about a quarter of an hour.
    private const long FirstPauseMilliseconds = 60_000;
    private const int MaxDoublings = 4;

    // Topics come from readings, so their number needs a bound.
    private const int MaxTopics = 10_000;

    private readonly Dictionary<string, Record>.AlternateLookup<ReadOnlySpan<char>> topics =
        new Dictionary<string, Record>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    private char[] letters = [];
    private long resentUntil;
    private long aloneUntil;
    private (long Number, long End, int Failures) attributed = (-1, 0, 0);

    public bool HasTopics => topics.Dictionary.Count > 0;

    public bool Any(long oldest) => HasTopics || oldest < aloneUntil;

    public SendMode For(long number, ReadOnlySpan<byte> topic)
    {
        if (!HasTopics || !topics.TryGetValue(Letters(topic), out Record record))
        {
            return number < aloneUntil ? SendMode.Alone : SendMode.Normal;
        }

        bool isSetAside = record.GivenUp > 1 && record.Age < FirstPauseMilliseconds << Math.Min(record.GivenUp - 2, MaxDoublings);
        return record.WasOverdue ? (isSetAside ? SendMode.Unconfirmed : SendMode.Normal) : isSetAside ? SendMode.Barred : SendMode.Alone;
    }

    public bool WasJustGivenUp(string topic) => topics.TryGetValue(topic, out Record record) && record.Age < FirstPauseMilliseconds;

    /// <summary>
    /// Notes a hang-up with these messages in flight. Once is an ordinary loss of the connection. If it befalls the same
    /// messages again, they go one by one, and this returns true.
    /// </summary>
    public bool HungUpAmong(long first, long end)
    {
        bool again = first < resentUntil;
        (aloneUntil, resentUntil) = (again ? Math.Max(aloneUntil, end) : aloneUntil, end);
        return again;
    }

    /// <summary>Puts the end of a connection down to the oldest message. Returns the number below which all are to be given up.</summary>
    public long Attribute(long oldest, long end, ReadOnlySpan<byte> topic, bool overdue)
    {
        attributed = attributed.Number == oldest ? (oldest, Math.Min(end, attributed.End), attributed.Failures + 1) : (oldest, end, 1);

        // Any that have gone unacknowledged beside it from the first have had as many chances.
        return attributed.Failures >= FailuresToGiveUp ? (overdue ? attributed.End : oldest + 1)
            : topics.ContainsKey(Letters(topic)) ? oldest + 1
            : oldest;
    }

    public void GiveUp(ReadOnlySpan<byte> topic, bool overdue)
    {
        if (topics.Dictionary.Count >= MaxTopics)
        {
            topics.Dictionary.Clear();
        }

        // Those given up together count as one trial, after the two that set a topic aside.
        bool known = topics.TryGetValue(Letters(topic), out Record record);
        int givenUp = known && record.GivenUp > 1 && record.Age < FirstPauseMilliseconds ? record.GivenUp : record.GivenUp + 1;
        topics[Letters(topic)] = new Record(givenUp, Environment.TickCount64, overdue);
    }

    /// <summary>The broker has answered a message to this topic.</summary>
    public void Clear(ReadOnlySpan<byte> topic) => topics.Remove(Letters(topic));

    private ReadOnlySpan<char> Letters(ReadOnlySpan<byte> topic)
    {
        letters = letters.Length < topic.Length ? new char[topic.Length] : letters;
        return letters.AsSpan(0, Encoding.UTF8.GetChars(topic, letters));
    }

    private readonly record struct Record(int GivenUp, long At, bool WasOverdue)
    {
        public long Age => Environment.TickCount64 - At;
    }
}
