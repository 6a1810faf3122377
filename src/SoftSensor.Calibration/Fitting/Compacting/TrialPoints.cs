using MathNet.Numerics.Distributions;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Compacting;

/// <summary>Points scattered round a table's rows, over all the domain where an estimate may be good.</summary>
/// <param name="Points">The points.</param>
/// <param name="Rows">The row that each lies near.</param>
internal sealed record TrialPoints(PointSet Points, int[] Rows)
{
    private const int Count = 4000;

    public static TrialPoints Around(PointSet rows, Domain domain, int seed)
    {
        var random = new Random(seed);
        int[] order = [.. Enumerable.Range(0, rows.Count)];
        random.Shuffle(order);
        int[] bases = [.. Enumerable.Range(0, Count).Select(trial => order[trial % order.Length])];

        // No reading lies between two levels of a text input, or the two positions of a switch.
        bool[] isSwitch = [.. rows.Columns().Select(column => column.Distinct().Take(3).Count() < 3)];
        return new TrialPoints(PointSet.FromRows([.. bases.Select(Near)]), bases);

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
