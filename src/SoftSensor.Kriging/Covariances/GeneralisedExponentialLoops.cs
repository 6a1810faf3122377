using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SoftSensor.Kriging;

/// <summary>The loops of exp(-Σ |d|^q). Each power is an exponential of a logarithm, since those two are vectorised.</summary>
internal sealed class GeneralisedExponentialLoops(CovarianceTerm term) : TermLoops(term)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddRow(ReadOnlySpan<double> point, PointSet points, Span<double> row)
    {
        Span<Axis> axes = stackalloc Axis[Term.InputCount(point.Length)];
        Describe(point, points, axes);
        Span<Vector<double>> logs = stackalloc Vector<double>[axes.Length], powers = stackalloc Vector<double>[axes.Length];
        Span<Vector<double>> sums = MemoryMarshal.Cast<double, Vector<double>>(row);
        for (int index = 0; index < sums.Length; index++)
        {
            sums[index] += Evaluate(axes, points, index, logs, powers);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddGradient(ReadOnlySpan<double> point, PointSet points, ReadOnlySpan<double> weights, Span<double> gradient)
    {
        Span<Axis> axes = stackalloc Axis[Term.InputCount(point.Length)];
        Describe(point, points, axes);
        Span<Vector<double>> logs = stackalloc Vector<double>[axes.Length], powers = stackalloc Vector<double>[axes.Length];
        Span<Vector<double>> byLength = stackalloc Vector<double>[axes.Length], byExponent = stackalloc Vector<double>[axes.Length];
        ReadOnlySpan<Vector<double>> factors = MemoryMarshal.Cast<double, Vector<double>>(weights);
        Vector<double> byVariance = default;
        for (int index = 0; index < factors.Length; index++)
        {
            Vector<double> weighted = factors[index] * Evaluate(axes, points, index, logs, powers);
            byVariance += weighted;
            for (int slot = 0; slot < axes.Length; slot++)
            {
                Vector<double> share = weighted * powers[slot];
                byLength[slot] += share;
                byExponent[slot] -= share * logs[slot];
            }
        }

        gradient[0] += Vector.Sum(byVariance);
        for (int slot = 0; slot < axes.Length; slot++)
        {
            int length = Math.Min(1 + slot, Term.LengthScales.Length);
            gradient[length] += Term.ExponentAt(slot) * Vector.Sum(byLength[slot]);
            gradient[length + Term.LengthScales.Length] += Vector.Sum(byExponent[slot]);
        }
    }

    /// <summary>One vector of covariances, leaving each input's |d|^q in <paramref name="powers"/> and its logarithm in <paramref name="logs"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<double> Evaluate(ReadOnlySpan<Axis> axes, PointSet points, int index, Span<Vector<double>> logs, Span<Vector<double>> powers)
    {
        ref readonly double columns = ref points.PaddedColumns[0];
        for (int slot = 0; slot < axes.Length; slot++)
        {
            logs[slot] = Log(Vector.Abs(axes[slot].Difference(in columns, index * Vector<double>.Count))) * Term.ExponentAt(slot);
        }

        Vector<double> sum = default;
        for (int slot = 0; slot < axes.Length; slot++)
        {
            sum += powers[slot] = Decay(-Vector.MinNative(logs[slot], new Vector<double>(10)));
        }

        return Decay(sum) * Term.Variance.Value;
    }
}
