using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Fitting.Screening;

/// <summary>Rows that are screened together. The first <paramref name="CoreCount"/> are judged here; the rest only surround them.</summary>
internal sealed record Tile(int[] Rows, int CoreCount);

/// <summary>Cuts a large table into boxes of neighbouring rows, so that the work grows in step with the rows.</summary>
internal static class Tiles
{
    private const int MaxUncut = 1000;
    private const int MaxInCore = 600;
    private const int Surround = 250;

    /// <summary>The tiles of points that are already measured in length scales.</summary>
    public static Tile[] Of(PointSet points)
    {
        int[] all = [.. Enumerable.Range(0, points.Count)];
        return all.Length <= MaxUncut
            ? [new Tile(all, all.Length)]
            : [.. Cores(points, all).Select(core => new Tile([.. core, .. Around(points, core)], core.Length))];
    }

    private static IEnumerable<int[]> Cores(PointSet points, int[] rows)
    {
        if (rows.Length <= MaxInCore)
        {
            return [rows];
        }

        PointSet inside = points.Subset(rows);
        int widest = Enumerable.Range(0, points.Dimension).MaxBy(input => inside.Extent(input).Width);
        int[] sorted = [.. rows.OrderBy(row => points[row][widest])];
        return Cores(points, sorted[..(rows.Length / 2)]).Concat(Cores(points, sorted[(rows.Length / 2)..]));
    }

    private static IEnumerable<int> Around(PointSet points, int[] core)
    {
        PointSet inside = points.Subset(core);
        double[] squares = new double[points.Count];
        for (int input = 0; input < points.Dimension; input++)
        {
            (double least, double most) = inside.Extent(input);
            ReadOnlySpan<double> column = points.Column(input);
            for (int row = 0; row < squares.Length; row++)
            {
                double beyond = column[row] - Math.Clamp(column[row], least, most);
                squares[row] += beyond * beyond;
            }
        }

        Array.ForEach(core, row => squares[row] = double.PositiveInfinity);
        return Enumerable.Range(0, points.Count).OrderBy(row => squares[row]).Take(Surround);
    }
}
