namespace SoftSensor.Mqtt.Formats;

/// <summary>
/// Makes readings of a message's tagged values. Tags are stamped one by one, so different times alone do not part
/// them; a new reading starts only where a tag comes again, or is from another source.
/// </summary>
internal sealed class TagSeries(int signalCount)
{
    private static readonly Comparison<Tag> ByTime = (a, b) => (a.Ticks, a.Source, a.Order).CompareTo((b.Ticks, b.Source, b.Order));

    private readonly int?[] namesTaken = new int?[signalCount];
    private Tag[] tags = new Tag[16];
    private int count;
    private int next;

    public int Count => count;

    /// <summary>Whether the reading last taken held every tag.</summary>
    public bool MakesOneReading { get; private set; }

    public void Clear() => count = next = 0;

    /// <param name="signal">The signal that the tag's name matched.</param>
    /// <param name="rank">How closely it matched.</param>
    /// <param name="name">
    /// The <see cref="Buffers.Fingerprint"/> of its whole name, which tells a tag that comes again from another for the same signal.
    /// </param>
    /// <param name="sample">Its value.</param>
    /// <param name="stamp">Its time.</param>
    /// <param name="source">Which of the message's sources it is from, if the format tells them apart.</param>
    public void Add(int signal, int rank, int name, SignalValue sample, Stamp stamp, int source = 0)
    {
        Buffers.Reserve(ref tags, count + 1);
        tags[count] = new Tag(signal, rank, name, sample, stamp, source, count++);
    }

    /// <summary>Replaces the reading's samples with the next ones in time, and gives the latest of their stamps.</summary>
    public bool TryTake(Reading reading, out Stamp latest)
    {
        if (next == 0)
        {
            tags.AsSpan(0, count).Sort(ByTime);
        }

        reading.ClearSamples();
        Array.Clear(namesTaken);
        latest = default;
        int first = next;
        for (; next < count && !(next > first && (tags[next].Source != tags[first].Source || StartsAnother(next))); next++)
        {
            Tag tag = tags[next];
            reading.Offer(tag.Signal, tag.Sample, tag.Rank);
            namesTaken[tag.Signal] ??= tag.Name;
            latest = tag.Stamp;
        }

        MakesOneReading = first == 0 && next == count;
        return reading.Mentioned > 0;
    }

    // Tags of one instant stay together, so at a new instant look ahead for one that comes again.
    private bool StartsAnother(int at)
    {
        bool newInstant = tags[at].Ticks != tags[at - 1].Ticks;
        for (int i = at; i == at || (newInstant && i < count && tags[i].Ticks == tags[at].Ticks); i++)
        {
            if (tags[i].Source == tags[at].Source && namesTaken[tags[i].Signal] == tags[i].Name)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A tag's time for sorting, in any one unit, or zero, and its spelling if the message has one.</summary>
    internal readonly record struct Stamp(long Ticks, ReadOnlyMemory<byte> Json = default)
    {
        public static Stamp Of(ReadOnlyMemory<byte> json) => new(SourceTime.Parse(json.Span)?.UtcTicks ?? 0, json);
    }

    private readonly record struct Tag(int Signal, int Rank, int Name, SignalValue Sample, Stamp Stamp, int Source, int Order)
    {
        public long Ticks => Stamp.Ticks;
    }
}
