using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Fitting.Screening;

/// <summary>Each row's nearest other rows.</summary>
internal sealed class Neighbourhoods(int[][] nearest, double[] gaps, double usualGap)
{
    private const int MaxNeighbours = 20;

    public static Neighbourhoods Among(PointSet points)
    {
        (int[][] nearest, double[] gaps) = (new int[points.Count][], new double[points.Count]);
        double[] squares = new double[points.Count];
        for (int row = 0; row < points.Count; row++)
        {
            points.SquaredDistances(points[row], squares);
            squares[row] = double.PositiveInfinity;
            nearest[row] = Least(squares, Math.Min(MaxNeighbours, points.Count - 1));
            gaps[row] = squares[nearest[row][0]];
        }

        return new Neighbourhoods(nearest, gaps, Order.Median(gaps));
    }

    /// <summary>A row's neighbours, nearest first.</summary>
    public int[] Of(int row) => nearest[row];

    /// <summary>Whether two rows are each other's nearest, and no further apart than is usual for nearest rows.</summary>
    public bool AreMutualNearest(int first, int second) =>
        nearest[first][0] == second && nearest[second][0] == first && gaps[first] <= usualGap;

    /// <summary>The places of the least values, in order. Few values get into the list, so it is many times as fast as a sort.</summary>
    private static int[] Least(double[] values, int count)
    {
        int[] places = new int[count + 1];
        for (int next = 0; next < values.Length; next++)
        {
            int at = Math.Min(next, count);
            for (; at > 0 && values[next] < values[places[at - 1]]; at--)
            {
                places[at] = places[at - 1];
            }

            places[at] = next;
        }

        return places[..count];
    }
}
