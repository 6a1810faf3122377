using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Calibration.Fitting.Screening;

/// <summary>
/// Each row's residual from the rows that are trusted, itself apart. Setting a row aside, or trusting it again, is one sweep of the
/// precision matrix: n² steps, where a new factorisation would take n³.
/// </summary>
internal sealed class DeletionResiduals
{
    private readonly Matrix swept;
    private readonly double[] dual;
    private readonly bool[] aside;
    private readonly bool[] saturated;

    public DeletionResiduals(KrigingSystem system)
    {
        swept = system.Precision();
        dual = [.. system.DualWeights];
        aside = new bool[dual.Length];
        saturated = Saturated([.. system.Observations.Values]);
    }

    public int Count => dual.Length;

    public IEnumerable<int> Trusted => Enumerable.Range(0, Count).Where(row => !aside[row]);

    public IEnumerable<int> Aside => Enumerable.Range(0, Count).Where(row => aside[row]);

    /// <summary>The rows that can show the scatter. Those at a floor or a ceiling, as where there is no soot, have none.</summary>
    public IEnumerable<int> Scattering => Enumerable.Range(0, Count).Where(row => !saturated[row]);

    public bool IsAside(int row) => aside[row];

    /// <summary>The row's value less its prediction.</summary>
    public double Residual(int row) => aside[row] ? dual[row] : swept[row, row] > 0 ? dual[row] / swept[row, row] : 0;

    /// <summary>The standard deviation that the model expects of <see cref="Residual"/>.</summary>
    public double Deviation(int row) => Math.Sqrt(aside[row] ? -swept[row, row] : 1 / Math.Max(swept[row, row], 1e-300));

    public double Standardised(int row) => Residual(row) / Deviation(row);

    /// <summary>What a trusted row's standardised residual would be with another one aside.</summary>
    public double StandardisedWithout(int row, int other)
    {
        double factor = swept[row, other] / swept[other, other];
        return (dual[row] - (factor * dual[other])) / Math.Sqrt(swept[row, row] - (factor * swept[row, other]));
    }

    /// <summary>
    /// Of a trusted row with its first one or more trusted neighbours, the group whose common shift is the most standard errors from 0.
    /// </summary>
    public (int[] Rows, double Shift) ClearestShift(int row, int[] neighbours, int mostNeighbours)
    {
        Span<int> rows = stackalloc int[1 + neighbours.Length];
        rows[0] = row;
        (int count, int size, double best, double dualSum, double precision) = (1, 0, 0, dual[row], swept[row, row]);
        foreach (int next in neighbours)
        {
            if (aside[next] || count > mostNeighbours)
            {
                continue;
            }

            ReadOnlySpan<double> cells = swept.Row(next);
            foreach (int earlier in rows[..count])
            {
                precision += 2 * cells[earlier];
            }

            (rows[count++], dualSum, precision) = (next, dualSum + dual[next], precision + cells[next]);
            if (precision > 0 && dualSum * dualSum > best * best * precision)
            {
                (size, best) = (count, dualSum / Math.Sqrt(precision));
            }
        }

        return (rows[..size].ToArray(), best);
    }

    /// <summary>Sets a trusted row aside, or trusts one that is aside.</summary>
    public void Toggle(int pivot)
    {
        double diagonal = swept[pivot, pivot], sign = aside[pivot] ? -1 : 1;
        Span<double> pivotRow = swept.Row(pivot);
        for (int row = 0; row < Count; row++)
        {
            if (row != pivot)
            {
                double factor = swept[row, pivot] / diagonal;
                Spans.AddScaled(pivotRow, -factor, swept.Row(row));
                dual[row] -= factor * dual[pivot];
                swept[row, pivot] = sign * factor;
            }
        }

        for (int row = 0; row < Count; row++)
        {
            pivotRow[row] = swept[row, pivot];
        }

        pivotRow[pivot] = -1 / diagonal;
        dual[pivot] *= sign / diagonal;
        aside[pivot] = !aside[pivot];
    }

    private static bool[] Saturated(double[] values)
    {
        bool[] saturated = Array.ConvertAll(values, Saturation.Bounds(values).Contains);
        return saturated.Count(isSaturated => !isSaturated) >= SuspectScreen.MinRows ? saturated : new bool[values.Length];
    }
}
