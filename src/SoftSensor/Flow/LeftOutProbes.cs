using System.Numerics.Tensors;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Flow;

/// <summary>
/// Takes probes out of the kriging system, each by a rank-one update of its inverse. Giving a probe the value that the others
/// predict for it is exactly the same as solving the weights again without it, so the usual pass can then be used.
/// </summary>
internal sealed class LeftOutProbes(FlowTables tables)
{
    // Row k is the precision's row for the k-th probe left out, after the updates for those before it.
    private readonly Matrix rows = new(tables.Count, tables.Width);
    private readonly int[] order = new int[tables.Count];
    private readonly double[] fullDiagonal = [.. Enumerable.Range(0, tables.Count).Select(probe => tables.Products[probe, probe])];
    private readonly double[] diagonal = new double[tables.Count];
    private readonly double[] shares = new double[tables.Count];

    public int Count { get; private set; }

    public void Clear()
    {
        Count = 0;
        fullDiagonal.CopyTo(diagonal.AsSpan());
    }

    /// <summary>Whether the probes that remain can predict this one at all.</summary>
    public bool CanAdd(int probe) => diagonal[probe] > 1e-6 * fullDiagonal[probe];

    /// <summary>How much of the misfit would go if this probe were left out too.</summary>
    public double MisfitOf(int probe, double residual) => residual * residual / diagonal[probe];

    public void Add(int probe)
    {
        Span<double> row = rows.Row(Count);
        tables.Products.Row(probe)[..row.Length].CopyTo(row);
        for (int earlier = 0; earlier < Count; earlier++)
        {
            TensorPrimitives.MultiplyAdd(rows.Row(earlier), -rows[earlier, probe] / Pivot(earlier), row, row);
        }

        double inverse = 1 / row[probe];
        for (int other = 0; other < diagonal.Length; other++)
        {
            diagonal[other] -= row[other] * row[other] * inverse;
        }

        order[Count++] = probe;
    }

    /// <summary>Replaces the speeds of the probes left out, at the Reynolds number of the pass's last run.</summary>
    public void Predict(ReadingPass pass)
    {
        Span<double> ratios = pass.Ratios;
        foreach (int probe in order.AsSpan(0, Count))
        {
            ratios[probe] = 0;
        }

        for (int k = Count - 1; k >= 0; k--)
        {
            int probe = order[k];
            ratios[probe] = -TensorPrimitives.Dot(rows.Row(k), ratios) / Pivot(k);
            pass.Speeds[probe] = ratios[probe] / pass.InverseProfile[probe];
        }
    }

    /// <summary>What the kriging variance of the bulk speed has gained, for a covariance of scale 1.</summary>
    public double AddedVariance(ReadingPass pass)
    {
        double variance = 0;
        for (int k = 0; k < Count; k++)
        {
            int probe = order[k];
            shares[k] = pass.Weights[probe] / pass.InverseProfile[probe];
            for (int earlier = 0; earlier < k; earlier++)
            {
                shares[k] -= shares[earlier] * rows[earlier, probe] / Pivot(earlier);
            }

            variance += shares[k] * shares[k] / Pivot(k);
        }

        return variance;
    }

    private double Pivot(int k) => rows[k, order[k]];
}
