using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Fitting.Screening;

/// <summary>Each row's nearest other rows.</summary>
internal sealed class Neighbourhoods
{
    private const int MaxNeighbours = 20;

    private readonly int[][] nearest;
    private readonly double[] gaps;
    private readonly double usualGap;

    public Neighbourhoods(PointSet points)
    {
        (nearest, gaps) = (new int[points.Count][], new double[points.Count]);
        double[] squares = new double[points.Count];
        for (int row = 0; row < points.Count; row++)
        {
            points.SquaredDistances(points[row], squares);
            squares[row] = double.PositiveInfinity;
            nearest[row] =
                [.. Enumerable.Range(0, points.Count).OrderBy(other => squares[other]).Take(Math.Min(MaxNeighbours, points.Count - 1))];
            gaps[row] = squares[nearest[row][0]];
        }

        usualGap = Order.Median(gaps);
    }

    /// <summary>A row's neighbours, nearest first.</summary>
    public int[] Of(int row) => nearest[row];

    /// <summary>Whether two rows are each other's nearest, and no further apart than is usual for nearest rows.</summary>
    public bool AreMutualNearest(int first, int second) =>
        nearest[first][0] == second && nearest[second][0] == first && gaps[first] <= usualGap;
}
