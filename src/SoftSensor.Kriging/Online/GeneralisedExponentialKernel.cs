using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Kriging.Online;

/// <summary>
/// exp(-Σ |d|^q), in one pass over a stretch of points for each input. The exponents 1 and 2, where a fit often ends, are plain
/// arithmetic. Others come from tables with AVX-512, and otherwise from a logarithm and an exponential.
/// </summary>
internal sealed unsafe class GeneralisedExponentialKernel<TVector>(CovarianceTerm term, PointSet support, AlignedArray<double> weights)
    : TermKernel
    where TVector : struct, ISimd<TVector>
{
    private readonly ScaledPoints<double> points = Scale<double>(term, support, 1);
    private readonly double[] exponents = [.. Enumerable.Range(0, term.InputCount(support.Dimension)).Select(term.ExponentAt)];
    private readonly TabulatedPower[] powers =
        [.. Enumerable.Range(0, term.InputCount(support.Dimension)).Select(slot => new TabulatedPower(term.ExponentAt(slot)))];
    private readonly double variance = term.Variance.Value;

    private enum Part
    {
        Plain,
        Square,
        Tabulated,
    }

    private static int Step => ScaledPoints<double>.VectorsInGroup * TVector.Count;

    [MethodImpl(Simd.Hot)]
    [SkipLocalsInit]
    public override double Add(ReadOnlySpan<double> point, Span<double> covariances, bool isFirst, Span<double> scratch)
    {
        TVector sum = TVector.Zero;
        double* distances = stackalloc double[Simd.StretchLength];
        fixed (double* coordinates = &points.First, scaled = scratch, weight = &weights.First, row = covariances)
        {
            points.Scale(point, scaled);
            for (int first = 0; first < points.PaddedCount; first += Simd.StretchLength)
            {
                int length = Math.Min(Simd.StretchLength, points.PaddedCount - first);
                new Span<double>(distances, length).Clear();
                for (int slot = 0; slot < exponents.Length; slot++)
                {
                    AddPowers(scaled[slot], coordinates + (first * exponents.Length) + (slot * Step), slot, length, distances);
                }

                for (int at = 0; at < length; at += Step)
                {
                    double* group = distances + at;
                    sum += Weigh(
                        Decay(group, 0), Decay(group, 1), Decay(group, 2), Decay(group, 3),
                        TVector.Create(variance), isFirst, row + first + at, weight + first + at);
                }
            }
        }

        return TVector.Sum(sum);
    }

    [MethodImpl(Simd.Inline)]
    private static TVector Decay(double* group, int vector) =>
        GeneralisedExponentialShape.At(TVector.Load(in *group, vector * TVector.Count) * TVector.Create(SimdMath.Log2OfE), 0, out _);

    [MethodImpl(Simd.Inline)]
    private static TVector Sum(Part part, TVector x, TabulatedPower power, double* group, double* sums, int vector)
    {
        TVector distance = TVector.Abs(TVector.Subtract(x, in *group, vector * TVector.Count));
        TVector sum = TVector.Load(in *sums, vector * TVector.Count);
        return part switch
        {
            Part.Plain => sum + distance,
            Part.Square => TVector.MultiplyAdd(distance, distance, sum),
            _ => sum + Unsafe.BitCast<Vector512<double>, TVector>(power.Of(Unsafe.BitCast<TVector, Vector512<double>>(distance))),
        };
    }

    [MethodImpl(Simd.Hot)]
    private void AddPowers(double coordinate, double* group, int slot, int length, double* distances)
    {
        if (exponents[slot] == 1)
        {
            AddDirectly(Part.Plain, coordinate, group, slot, length, distances);
        }
        else if (exponents[slot] == 2)
        {
            AddDirectly(Part.Square, coordinate, group, slot, length, distances);
        }
        else if (typeof(TVector) == typeof(Simd512) && exponents[slot] >= TabulatedPower.MinExponent)
        {
            AddDirectly(Part.Tabulated, coordinate, group, slot, length, distances);
        }
        else
        {
            AddByLogarithms(coordinate, group, slot, length, distances);
        }
    }

    /// <summary>The part is a constant once this is inlined.</summary>
    [MethodImpl(Simd.Inline)]
    private void AddDirectly(Part part, double coordinate, double* group, int slot, int length, double* sums)
    {
        (TVector x, TabulatedPower power, nint nextGroup) = (TVector.Create(coordinate), powers[slot], Step * exponents.Length);
        for (double* end = sums + length; sums < end; sums += Step, group += nextGroup)
        {
            TVector a = Sum(part, x, power, group, sums, 0), b = Sum(part, x, power, group, sums, 1);
            TVector c = Sum(part, x, power, group, sums, 2), d = Sum(part, x, power, group, sums, 3);
            a.Store(ref *sums);
            b.Store(ref *sums, TVector.Count);
            c.Store(ref *sums, 2 * TVector.Count);
            d.Store(ref *sums, 3 * TVector.Count);
        }
    }

    /// <summary>In one loop, the logarithm and the exponential would be a longer chain than the processor can look past.</summary>
    [MethodImpl(Simd.Hot)]
    [SkipLocalsInit]
    private void AddByLogarithms(double coordinate, double* group, int slot, int length, double* sums)
    {
        double* logs = stackalloc double[Simd.StretchLength];
        TVector x = TVector.Create(coordinate), exponent = TVector.Create(exponents[slot]);
        for (nint first = 0; first < length; first += Step, group += Step * exponents.Length)
        {
            for (nint at = 0; at < Step; at += TVector.Count)
            {
                (exponent * SimdMath.Log2(TVector.Abs(TVector.Subtract(x, in *group, at)))).Store(ref logs[first], at);
            }
        }

        for (nint at = 0; at < length; at += TVector.Count)
        {
            (TVector.Load(in *sums, at) + SimdMath.Exp2(TVector.Load(in *logs, at))).Store(ref *sums, at);
        }
    }
}
