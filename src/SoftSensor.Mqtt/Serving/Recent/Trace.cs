using SoftSensor.Mqtt.Formats;

namespace SoftSensor.Mqtt.Serving.Recent;

/// <summary>
/// One asset's last day, in a share of its sensor's arrays. When the share is full, neighbours are merged in proportion to their age.
/// One thread writes and never waits. The version is odd while points move, and a reader tries again if it changed.
/// </summary>
internal sealed class Trace(TracePoint[] points, TraceCell[] cells, int outputs, int slot, int capacity)
{
    private const double ShortestPoint = 0.5, KeptSeconds = 86_400;

    /// <summary>A pause is a gap if it is longer than this many usual ones, and than <see cref="ShortestGap"/> seconds.</summary>
    private const double PausesInGap = 4, ShortestGap = 5;

    /// <summary>The usual pause follows longer ones fast and shorter ones slowly, so that an uneven sender has few gaps.</summary>
    private const double PauseGrowth = 2, PauseDecay = 0.95;

    /// <summary>Thinning frees a quarter of the share, and merges this much more boldly each time that it has not.</summary>
    private const double FullAfterThinning = 0.75, Bolder = 1.3;

    private int first = slot * capacity, count, version, lastConnection;
    private double usualPause = double.NaN, lengthOverAge;

    public int Slot => slot;

    /// <summary>The seconds after which the next reading is overdue. NaN until there have been two points.</summary>
    public double GapLimit => Math.Max(ShortestGap, PausesInGap * usualPause);

    /// <summary>The first flag of the last reading that had any, and when that arrived.</summary>
    public (string? Flag, double Seconds) LastFlag { get; private set; }

    /// <summary>In the order of their arrival. The array is replaced and never changed, as is that of the periods.</summary>
    public ReferenceMark[] References { get; set; } = [];

    public PeriodMark[] Periods { get; set; } = [];

    /// <summary>Takes an estimate, with its reading's own time or NaN, and the number of the connection. It allocates nothing.</summary>
    public void Add(in Answer answer, double ownSeconds, int connection)
    {
        double now = SourceTime.Seconds(answer.Time), own = double.IsNaN(ownSeconds) ? now : ownSeconds;
        int last = first + count - 1;
        bool isNew = count == 0 || Math.Abs(now - points[last].Start) >= ShortestPoint || connection != lastConnection;
        if (isNew)
        {
            last = BeginPoint(now, connection);
        }

        points[last] = points[last].With(new(Math.Max(now, points[last].End), own, 0, false));
        for (int output = 0; output < outputs; output++)
        {
            ref TraceCell cell = ref cells[(last * outputs) + output];
            var estimate = TraceCell.Of(answer.Estimates[output], answer.Qualities[output]);
            cell = isNew ? estimate : cell.With(estimate);
        }

        LastFlag = answer.Flags.IsEmpty ? LastFlag : (answer.Flags[0], now);
        if (isNew)
        {
            EndChange();
        }
    }

    /// <summary>Moves to a smaller share. Lower slots must have moved already.</summary>
    public void Shrink(int smaller)
    {
        BeginChange();
        capacity = smaller;
        Thin();
        Array.Copy(points, first, points, slot * capacity, count);
        Array.Copy(cells, first * outputs, cells, slot * capacity * outputs, count * outputs);
        first = slot * capacity;
        EndChange();
    }

    /// <summary>When the reading with a time of its own arrived, or would have. A clock that was set back counts from then on.</summary>
    public double Place(double own, double now)
    {
        int at = first + count - 1;
        while (at > first && own <= points[at - 1].OwnSeconds && points[at - 1].OwnSeconds <= points[at].OwnSeconds)
        {
            at--;
        }

        TracePoint after = count > 0 ? points[at] : new(now, now, 0, false), before = at > first ? points[at - 1] : after;
        double place = before.OwnSeconds < own && own < after.OwnSeconds
            ? double.Lerp(before.End, after.End, (own - before.OwnSeconds) / (after.OwnSeconds - before.OwnSeconds))
            : after.End + own - after.OwnSeconds;
        return double.MinNumber(place, now);
    }

    /// <summary>Copies the points that end at a time or later, and at least the newest. That one may be gaining a reading meanwhile.</summary>
    public (TracePoint[] Points, TraceCell[] Cells) Read(double since)
    {
        for (var pause = default(SpinWait); ; pause.SpinOnce())
        {
            (int before, int start, int length) = (Volatile.Read(ref version), first, count);
            int end = Math.Min(start + length, points.Length);
            while (start < end - 1 && points[start].End < since)
            {
                start++;
            }

            (TracePoint[], TraceCell[]) copy = (points[start..end], cells[(start * outputs)..(end * outputs)]);
            Volatile.ReadBarrier();
            if (int.IsEvenInteger(before) && before == Volatile.Read(ref version))
            {
                return copy;
            }
        }
    }

    private void BeginChange()
    {
        Volatile.Write(ref version, version + 1);
        Volatile.WriteBarrier();
    }

    private void EndChange() => Volatile.Write(ref version, version + 1);

    private int BeginPoint(double now, int connection)
    {
        BeginChange();
        double pause = count > 0 ? now - points[first + count - 1].End : double.NaN;
        bool followsGap = !(pause >= 0) || pause > GapLimit || connection != lastConnection;
        usualPause = pause >= 0
            ? Math.Max(ShortestPoint, double.MaxNumber(double.MinNumber(pause, PauseGrowth * usualPause), PauseDecay * usualPause))
            : usualPause;

        // If the computer's clock was set back, what lies ahead of it is dropped.
        while (count > 0 && points[first + count - 1].End > now)
        {
            count--;
        }

        if (count == capacity)
        {
            Thin();
        }

        (points[first + count], lastConnection) = (new(now, now, 0, followsGap), connection);
        return first + count++;
    }

    private void Thin()
    {
        for (lengthOverAge = Math.Max(lengthOverAge / (Bolder * Bolder), 1.0 / capacity); count > FullAfterThinning * capacity;)
        {
            lengthOverAge *= Bolder;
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
