using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Fitting.Data;

/// <summary>Rows that would predict each other too well, and so must be left out together.</summary>
/// <param name="Kind">What makes them a group.</param>
/// <param name="Of">Each row's group, numbered from 0.</param>
internal sealed record RowGroups(HoldOut Kind, int[] Of)
{
    private const int StretchCount = 5;

    // In a log each value is much like the last. Rows taken in order across a map, or many hours apart, are less so.
    private const double MinSerialCorrelation = 0.75;
    private const int MinRowsOfLog = 50;

    // A clock's steps are equal, but for this share and for the odd gap.
    private const double ClockJitter = 0.1, MinShareOfEvenSteps = 0.9;

    public int Count { get; } = Of.Max() + 1;

    /// <summary>Each group's rows.</summary>
    public int[][] Members() =>
        [.. Enumerable.Range(0, Of.Length).GroupBy(row => Of[row]).OrderBy(group => group.Key).Select(group => group.ToArray())];

    public static RowGroups Stretches(int rows) =>
        Numbered(HoldOut.Stretches, Enumerable.Range(0, rows).Select(row => (int)((long)row * StretchCount / rows)));

    /// <summary>Groups by any labels, numbered in the order that they first come.</summary>
    public static RowGroups Numbered(HoldOut kind, IEnumerable<int> labels)
    {
        Dictionary<int, int> numbers = [];
        return new(kind, [.. labels.Select(label => numbers.TryAdd(label, numbers.Count) ? numbers.Count - 1 : numbers[label])]);
    }

    /// <summary>The visits to operating points, or null if no point is repeated or nearly so.</summary>
    public static RowGroups? Repeats(PointSet points, CancellationToken cancellation)
    {
        Dictionary<int, int> firstAtPlace = new(points.SamePlace);
        RowGroups groups = Numbered(
            HoldOut.Repeats,
            NearRepeats.Of(points, cancellation)
                ?? Enumerable.Range(0, points.Count).Select(row => firstAtPlace.TryAdd(row, row) ? row : firstAtPlace[row]));
        return groups.Count < points.Count && groups.Count >= TrainingTable.MinRows ? groups : null;
    }

    /// <summary>
    /// Whether the output and most inputs move little from row to row, as in a log. A table that is sorted by an input is a
    /// design, unless that input is only the log's clock.
    /// </summary>
    public static bool FollowEachOther(PointSet points, double[] measured)
    {
        double[][] inputs = Array.FindAll(points.Columns(), column => !ColumnScaling.IsConstant(column) && !IsClock(column));
        return points.Count >= MinRowsOfLog && !inputs.Any(IsSorted) && IsSerial(measured) && 2 * inputs.Count(IsSerial) > inputs.Length;
    }

    private static double[] Steps(double[] column) => [.. column.Zip(column.Skip(1), (first, next) => next - first)];

    private static bool IsSorted(double[] column) => Steps(column) is var steps && (steps.Min() >= 0 || steps.Max() <= 0);

    private static bool IsClock(double[] column)
    {
        double[] steps = Steps(column);
        double usual = Order.Median(steps);
        return IsSorted(column) && steps.Count(step => Math.Abs(step - usual) < ClockJitter * usual) >= MinShareOfEvenSteps * steps.Length;
    }

    // Von Neumann's ratio: the mean square step is twice the variance, less the correlation's share.
    private static bool IsSerial(double[] column)
    {
        double mean = column.Average(), variance = column.Average(value => (value - mean) * (value - mean));
        return Steps(column).Average(step => step * step) < 2 * variance * (1 - MinSerialCorrelation);
    }
}
