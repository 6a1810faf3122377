using MathNet.Numerics.Distributions;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Compacting;

/// <summary>Points scattered round and between a table's rows, over all the domain where an estimate may be good.</summary>
/// <param name="Points">The points.</param>
/// <param name="Rows">The row that each lies near.</param>
internal sealed record TrialPoints(PointSet Points, int[] Rows)
{
    private const int Count = 4000;
    private const double ShareBetweenRows = 0.25;

    public static TrialPoints Around(PointSet rows, Domain domain, int seed)
    {
        var random = new Random(seed);
        int[] order = [.. Enumerable.Range(0, rows.Count)];
        random.Shuffle(order);
        int[] bases = [.. Enumerable.Range(0, Count).Select(trial => order[trial % order.Length])];

        // No reading lies between two levels of a text input, or the two positions of a switch.
        bool[] isSwitch = [.. rows.Columns().Select(column => column.Distinct().Take(3).Count() < 3)];
        double[] scratch = new double[rows.Dimension];
        return new TrialPoints(PointSet.FromRows([.. bases.Select(row => Towards(row) ?? Near(row))]), bases);

        // These reach the gaps between groups of rows, which few of the others do.
        double[]? Towards(int row)
        {
            (int other, double share) = (random.Next(rows.Count), random.NextDouble());
            double[] point = [.. isSwitch.Select((isFixed, at) => double.Lerp(rows[row][at], rows[other][at], isFixed ? 0 : share))];
            return random.NextDouble() < ShareBetweenRows && domain.DistanceOutside(point, scratch) == 0 ? point : null;
        }

        double[] Near(int row)
        {
            double[] direction = new double[rows.Dimension];
            Normal.Samples(random, direction, 0, 1);
            double length = random.NextDouble() * domain.Radius / Math.Sqrt(Spans.Dot(direction, direction));
            return [.. domain.Unwhiten(direction).Select((move, input) => isSwitch[input]
                ? rows[row][input]
                : Math.Clamp(rows[row][input] + (length * move), domain.Lower[input], domain.Upper[input]))];
        }
    }
}
