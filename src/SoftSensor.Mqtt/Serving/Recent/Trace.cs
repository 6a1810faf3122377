using SoftSensor.Mqtt.Formats;

namespace SoftSensor.Mqtt.Serving.Recent;

/// <summary>
/// One asset's last day, in a share of its sensor's arrays. When the share is full, neighbours are merged in proportion to their age.
/// One thread writes and never waits. The version is odd while points move, and a reader tries again if it changed.
/// </summary>
internal sealed class Trace(TracePoint[] points, TraceCell[] cells, int outputs, int slot, int capacity)
{
    /// <summary>A smaller step back of the time of day is sat out.</summary>
    public const double ClockSetBackSeconds = 60;

    private const double ShortestPointSeconds = 0.5, KeptSeconds = 86_400;

    /// <summary>Thinning frees a quarter of the share, and merges this much more boldly each time that it has not.</summary>
    private const double FullAfterThinning = 0.75, Bolder = 1.3;

    /// <summary>A gap is closed by a merge only when it is this many times as old as other points are when they merge.</summary>
    private const double GapsOutlast = 16;

    private int first = slot * capacity, count, version;
    private double lengthOverAge;

    public int Slot => slot;

    /// <summary>The first flag of the last reading that had any, and when that arrived.</summary>
    public (string? Flag, double Seconds) LastFlag { get; private set; }

    /// <summary>The newest is last. The array is replaced and never changed, as is that of the periods.</summary>
    public ReferenceMark[] References { get; set; } = [];

    public PeriodMark[] Periods { get; set; } = [];

    /// <summary>Takes an estimate, with its reading's own time or NaN. It allocates nothing.</summary>
    public void Add(in Answer answer, double ownSeconds, bool followsGap)
    {
        double arrived = SourceTime.Seconds(answer.Time);
        count = count > 0 && arrived < points[first + count - 1].End - ClockSetBackSeconds ? 0 : count;
        double now = count > 0 ? Math.Max(arrived, points[first + count - 1].End) : arrived;
        if (count == 0 || now - points[first + count - 1].Start >= ShortestPointSeconds || followsGap)
        {
            BeginPoint(now, followsGap || count == 0);
        }

        int last = first + count - 1;
        points[last] = points[last].With(new(now, double.IsNaN(ownSeconds) ? now : ownSeconds, 0, false));
        for (int output = 0, cell = last * outputs; output < outputs; output++, cell++)
        {
            cells[cell] = cells[cell].With(TraceCell.Of(answer.Estimates[output], answer.Qualities[output]));
        }

        LastFlag = answer.Flags.IsEmpty ? LastFlag : (answer.Flags[0], now);
    }

    /// <summary>Moves to a smaller share. Lower slots must have moved already.</summary>
    public void Shrink(int smaller)
    {
        Interlocked.Increment(ref version);
        capacity = smaller;
        Thin();
        Array.Copy(points, first, points, slot * capacity, count);
        Array.Copy(cells, first * outputs, cells, slot * capacity * outputs, count * outputs);
        first = slot * capacity;
        Interlocked.Increment(ref version);
    }

    /// <summary>Copies the points that end at a time or later, and at least the newest, which may be gaining a reading meanwhile.</summary>
    public (TracePoint[] Points, TraceCell[] Cells) Read(double since)
    {
        for (var pause = default(SpinWait); ; pause.SpinOnce())
        {
            (int before, int start, int length) = (Volatile.Read(ref version), first, count);
            int end = Math.Min(start + length, points.Length);
            start += points[start..end].SkipLast(1).Count(point => point.End < since);
            (TracePoint[], TraceCell[]) copy = (points[start..end], cells[(start * outputs)..(end * outputs)]);
            Volatile.ReadBarrier();
            if (int.IsEvenInteger(before) && before == Volatile.Read(ref version))
            {
                return copy;
            }
        }
    }

    private void BeginPoint(double now, bool followsGap)
    {
        Interlocked.Increment(ref version);
        if (count == capacity)
        {
            Thin();
        }

        cells.AsSpan((first + count) * outputs, outputs).Clear();
        points[first + count++] = new(now, now, 0, followsGap);
        Interlocked.Increment(ref version);
    }

    private void Thin()
    {
        lengthOverAge = Math.Max(lengthOverAge / (Bolder * Bolder), 1.0 / capacity);
        for (; count > FullAfterThinning * capacity; lengthOverAge *= Bolder)
        {
            (int kept, double now) = (first - 1, points[first + count - 1].End);
            for (int at = first; at < first + count; at++)
            {
                double share = points[at].FollowsGap ? lengthOverAge / GapsOutlast : lengthOverAge;
                bool merges = kept >= first && points[at].End - points[kept].Start <= share * (now - points[kept].Start);
                if (now - points[at].End <= KeptSeconds)
                {
                    kept += merges ? 0 : 1;
                    points[kept] = merges ? points[kept].With(points[at]) : points[at];
                    for (int to = kept * outputs, from = at * outputs; to < (kept + 1) * outputs; to++, from++)
                    {
                        cells[to] = merges ? cells[to].With(cells[from]) : cells[from];
                    }
                }
            }

            count = kept + 1 - first;
        }
    }
}
