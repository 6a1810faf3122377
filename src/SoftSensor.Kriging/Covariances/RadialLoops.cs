using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SoftSensor.Kriging;

/// <summary>The loops of a term that depends on the scaled distance alone.</summary>
internal sealed class RadialLoops<TShape>(CovarianceTerm term) : TermLoops(term)
    where TShape : struct, IRadialShape
{
    private readonly double exponent = term.Exponents.IsEmpty ? 0 : term.Exponents[0].Value;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddRow(ReadOnlySpan<double> point, PointSet points, Span<double> row)
    {
        Span<Axis> axes = stackalloc Axis[Term.InputCount(point.Length)];
        Describe(point, points, axes);
        ref readonly double columns = ref points.PaddedColumns[0];
        Span<Vector<double>> sums = MemoryMarshal.Cast<double, Vector<double>>(row);
        double variance = Term.Variance.Value;
        for (int index = 0; index < sums.Length; index++)
        {
            sums[index] += TShape.At(SquaredDistance(axes, in columns, index * Vector<double>.Count), exponent, out _) * variance;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddGradient(ReadOnlySpan<double> point, PointSet points, ReadOnlySpan<double> weights, Span<double> gradient)
    {
        Span<Axis> axes = stackalloc Axis[Term.InputCount(point.Length)];
        Describe(point, points, axes);
        Span<Vector<double>> byAxis = stackalloc Vector<double>[axes.Length];
        ref readonly double columns = ref points.PaddedColumns[0];
        ReadOnlySpan<Vector<double>> factors = MemoryMarshal.Cast<double, Vector<double>>(weights);
        Vector<double> byVariance = default, byExponent = default;
        for (int index = 0; index < factors.Length; index++)
        {
            int at = index * Vector<double>.Count;
            Vector<double> squared = SquaredDistance(axes, in columns, at);
            Vector<double> weighted = factors[index] * TShape.At(squared, exponent, out Vector<double> slope);
            byVariance += weighted;
            if (typeof(TShape) == typeof(PowerShape))
            {
                byExponent += weighted * Log(squared);
            }

            slope *= factors[index];
            for (int slot = 0; slot < axes.Length; slot++)
            {
                Vector<double> difference = axes[slot].Difference(in columns, at);
                byAxis[slot] = Vector.MultiplyAddEstimate(difference * slope, difference, byAxis[slot]);
            }
        }

        double variance = Term.Variance.Value;
        gradient[0] += variance * Vector.Sum(byVariance);
        for (int slot = 0; slot < axes.Length && !Term.LengthScales.IsEmpty; slot++)
        {
            gradient[Math.Min(1 + slot, Term.LengthScales.Length)] += variance * Vector.Sum(byAxis[slot]);
        }

        if (typeof(TShape) == typeof(PowerShape))
        {
            gradient[^1] += variance * exponent / 2 * Vector.Sum(byExponent);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> SquaredDistance(ReadOnlySpan<Axis> axes, ref readonly double columns, int at)
    {
        Vector<double> sum = default;
        foreach (ref readonly Axis axis in axes)
        {
            Vector<double> difference = axis.Difference(in columns, at);
            sum = Vector.MultiplyAddEstimate(difference, difference, sum);
        }

        return sum;
    }
}
