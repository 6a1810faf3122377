using SoftSensor.Signals.Timing;

namespace SoftSensor.Calibration.Reports;

/// <summary>One row of one output of a log, with NaN for what it lacks. Its mark is 0, or counts into the names of the marks.</summary>
internal readonly record struct LogPoint(double Seconds, double Measured, Estimate Estimated, int Mark = 0);

/// <summary>One output of a log, by row from 0. Without a longest step, a pause is what a sensor would take for one.</summary>
internal sealed record LogValues(
    Quantity Output, Func<int, LogPoint> At, string[] MarkNames, string RowName = "row", double? MaxStep = null);

/// <summary>What one chart of a log shows. A place is an index into its rows, which are in the order of its horizontal axis.</summary>
internal sealed class Trace
{
    private const int RowsPerBucket = 4, CloseUps = 20, RowsAround = 250;

    // Row numbers make no axis where the recordings' rows take turns, or run backwards.
    private readonly bool keepsRowNumbers;

    /// <summary>Recordings whose times overlap share no clock, so they are laid out one after another.</summary>
    public Trace(LogValues values, IEnumerable<int[]> recordings, TimeAxis axis)
    {
        int[][] ordered = [.. recordings.OrderBy(rows => values.At(rows[0]).Seconds)];
        IsByRow = ordered.Zip(ordered.Skip(1)).Any(pair => values.At(pair.Second[0]).Seconds < values.At(pair.First[^1]).Seconds);
        ordered = IsByRow ? [.. ordered.OrderBy(rows => rows[0])] : ordered;
        (Values, Rows) = (values, [.. ordered.SelectMany(rows => rows)]);
        Pieces = [.. NumberPieces(ordered)];
        keepsRowNumbers = IsByRow && Rows.Zip(Rows.Skip(1)).All(pair => pair.First < pair.Second);
        Axis = !IsByRow ? axis : new(keepsRowNumbers ? values.RowName : $"{values.RowName}s of one recording after another");
    }

    public LogValues Values { get; }

    public TimeAxis Axis { get; }

    public bool IsByRow { get; }

    public int[] Rows { get; }

    /// <summary>For each place, the number of its unbroken piece of the line.</summary>
    public int[] Pieces { get; }

    public LogPoint this[int place] => Values.At(Rows[place]);

    public double X(int place) => IsByRow ? 1 + (keepsRowNumbers ? Rows[place] : place) : Axis.X(this[place].Seconds);

    /// <summary>About so many places: from each run of rows its extremes, the edges of its first gap and a mark of each kind.</summary>
    public int[] Outline(int most) => Rows.Length <= most ? [.. Enumerable.Range(0, Rows.Length)] :
    [
        .. Parts(most / RowsPerBucket).SelectMany(bucket => (int[])
        [
            .. Extremes(bucket, place => this[place].Measured),
            .. Extremes(bucket, place => this[place].Estimated.Value),
            .. bucket.Where(at => at > 0 && Pieces[at] != Pieces[at - 1]).Take(2).SelectMany(at => new[] { at - 1, at }),
            .. bucket.Where(place => this[place].Mark > 0).DistinctBy(place => this[place].Mark),
        ]).Union([0, Rows.Length - 1]).Order(),
    ];

    /// <summary>The outline, and every place near the largest error of each part of the log, where a reader will zoom in.</summary>
    public int[] Detail(int most)
    {
        int around = Math.Min(RowsAround, most / CloseUps);
        IEnumerable<int> near = Parts(CloseUps).Select(part => part.MaxBy(at => Math.Abs(this[at].Estimated.Value - this[at].Measured)))
            .SelectMany(worst => Enumerable.Range(worst - around, (2 * around) + 1));
        return [.. Outline(most).Union(near.Where(place => place >= 0 && place < Rows.Length)).Order()];
    }

    private static int[] Extremes(int[] places, Func<int, double> value) =>
        Array.FindAll(places, place => double.IsFinite(value(place))) is [_, ..] known ? [known.MinBy(value), known.MaxBy(value)] : [];

    private IEnumerable<int[]> Parts(int count) => Enumerable.Range(0, Rows.Length).Chunk(1 + (Rows.Length / count));

    private IEnumerable<int> NumberPieces(int[][] recordings)
    {
        int piece = 0;
        foreach (IEnumerable<LogPoint> points in recordings.Select(rows => rows.Select(Values.At)))
        {
            var pauses = new GapRule(Values.MaxStep);
            yield return ++piece;
            foreach ((LogPoint before, LogPoint point) in points.Zip(points.Skip(1)))
            {
                bool isPause = pauses.Take(point.Seconds - before.Seconds) is { CountedSeconds: 0, UncountedSeconds: > 0 };
                yield return piece += isPause || double.IsFinite(point.Estimated.Value) != double.IsFinite(before.Estimated.Value) ? 1 : 0;
            }
        }
    }
}
