using SoftSensor.Mqtt.Formats;

namespace SoftSensor.Mqtt.Serving.Recent;

/// <summary>
/// One asset's last day, in a share of its sensor's arrays. When the share is full, neighbours are merged in proportion to their age.
/// One thread writes and never waits. The version is odd while points move, and a reader tries again if it changed.
/// </summary>
internal sealed class Trace(TracePoint[] points, TraceCell[] cells, int outputs, int slot, int capacity)
{
    private const double ShortestPointSeconds = 0.5, KeptSeconds = 86_400, ClockSetBackSeconds = 60;

    /// <summary>The usual pause follows longer ones fast and shorter ones slowly, so that an uneven sender has few gaps.</summary>
    private const double PauseGrowth = 2, PauseDecay = 0.95, PausesInGap = 4, ShortestGapSeconds = 5;

    /// <summary>Thinning frees a quarter of the share, and merges this much more boldly each time that it has not.</summary>
    private const double FullAfterThinning = 0.75, Bolder = 1.3;

    private int first = slot * capacity, count, version, lastConnection;
    private double usualPause = double.NaN, lengthOverAge;

    public int Slot => slot;

    /// <summary>The seconds after which the next reading is overdue. NaN until there have been two points.</summary>
    public double GapLimit => Math.Max(ShortestGapSeconds, PausesInGap * usualPause);

    /// <summary>The first flag of the last reading that had any, and when that arrived.</summary>
    public (string? Flag, double Seconds) LastFlag { get; private set; }

    /// <summary>The newest is last. The array is replaced and never changed, as is that of the periods.</summary>
    public ReferenceMark[] References { get; set; } = [];

    public PeriodMark[] Periods { get; set; } = [];

    /// <summary>Takes an estimate, with its reading's own time or NaN, and the number of the connection. It allocates nothing.</summary>
    public void Add(in Answer answer, double ownSeconds, int connection)
    {
        double arrived = SourceTime.Seconds(answer.Time);
        count = count > 0 && arrived < points[first + count - 1].End - ClockSetBackSeconds ? 0 : count;
        double end = count > 0 ? points[first + count - 1].End : double.NaN, now = double.MaxNumber(arrived, end);
        if (count == 0 || now - points[first + count - 1].Start >= ShortestPointSeconds || connection != lastConnection)
        {
            BeginPoint(now, pause: now - end, connection);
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

    private void BeginPoint(double now, double pause, int connection)
    {
        Interlocked.Increment(ref version);
        bool followsGap = count == 0 || pause > GapLimit || connection != lastConnection;
        double usual = double.MaxNumber(double.MinNumber(pause, PauseGrowth * usualPause), PauseDecay * usualPause);
        (usualPause, lastConnection) = (Math.Max(ShortestPointSeconds, usual), connection);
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
                bool merges = kept >= first && points[at].End - points[kept].Start <= lengthOverAge * (now - points[kept].Start);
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
