using System.Runtime.CompilerServices;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Kriging.Online;

namespace SoftSensor.Kriging;

/// <summary>
/// Distances in one pass and covariances in another, since with sixteen registers a fused loop would spill. Large weights of
/// either sign cancel, so each covariance enters the sum as its difference from the typical one.
/// </summary>
internal sealed unsafe class RadialSingleKernel<TVector, TShape> : SingleKernel
    where TVector : struct, ISimdSingle<TVector>
    where TShape : struct, IShape
{
    /// <summary>What the polynomial may add to a mean's error: little beside the rounding.</summary>
    private const double MaxPolynomialError = 5e-6;

    /// <summary>Rounding grows with distance, so the points that lie furthest out are left to doubles.</summary>
    private const double ShareReached = 0.95;

    private readonly ScaledPoints<float> points;
    private readonly AlignedArray<float> weights, shortfalls;
    private readonly float[] polynomial;
    private readonly double sill, typicalSum;
    private readonly float reach, stretch;

    public RadialSingleKernel(CovarianceTerm term, WeightedSupport support)
    {
        (points, sill) = (TermKernel.Scale<float>(term, support.Points, TShape.Stretch), term.Variance.Value);
        (weights, shortfalls) = (new(points.PaddedCount), new(points.PaddedCount));
        for (int index = 0; index < support.Points.Count; index++)
        {
            (weights[index], shortfalls[index]) = ((float)support.Weights[index], (float)(1 - (support.Typical[index] / sill)));
            typicalSum += support.Weights[index] * (1.0 - shortfalls[index]);
        }

        reach = support.CheckPoints.Select(Furthest).Order().ElementAt((int)(ShareReached * support.CheckPoints.Length));
        double distance = TShape.TakesRoot ? Math.Sqrt(reach) : reach;
        double magnification = sill * Math.Sqrt(Spans.Dot(support.Weights, support.Weights));
        polynomial = ShapePolynomial.Fit<TShape>(distance, MaxPolynomialError / Math.Max(1, magnification));
        stretch = (float)(2 / distance);
    }

    private static int Step => ScaledPoints<float>.VectorsInGroup * TVector.Count;

    [MethodImpl(Simd.Hot)]
    public override double Add(ReadOnlySpan<double> point, Span<float> covariances, Span<float> scratch)
    {
        fixed (float* distances = scratch[..(points.PaddedCount + points.Dimension)], row = covariances)
        {
            return TVector.IsAnyGreater(Measure(point, distances), TVector.Broadcast(reach))
                ? double.NaN
                : sill * (typicalSum + (polynomial.Length == 0 ? ByFormula(distances, row) : ByPolynomial(distances, row)));
        }
    }

    [MethodImpl(Simd.Inline)]
    private static TVector Distance(float* sums, nint at) =>
        TShape.TakesRoot ? TVector.Sqrt(TVector.Load(in *sums, at)) : TVector.Load(in *sums, at);

    private float Furthest(double[] point)
    {
        float[] distances = new float[points.PaddedCount + points.Dimension];
        fixed (float* first = distances)
        {
            Measure(point, first);
        }

        return System.Numerics.Tensors.TensorPrimitives.Max<float>(distances.AsSpan(0, points.PaddedCount));
    }

    /// <summary>Writes the squared or city-block distances, and returns the greatest in each lane.</summary>
    [MethodImpl(Simd.Inline)]
    private TVector Measure(ReadOnlySpan<double> point, float* distances)
    {
        int dimension = points.Dimension;
        float* scaled = distances + points.PaddedCount;
        points.Scale(point, scaled);
        TVector furthest = TVector.Zero;
        fixed (float* first = &points.First)
        {
            for (float* group = first; distances < scaled; distances += Step)
            {
                ScaledPoints<float>.Distances(
                    TShape.IsCityBlock, scaled, dimension, ref group, out TVector a, out TVector b, out TVector c, out TVector d);
                a.Store(ref *distances);
                b.Store(ref *distances, TVector.Count);
                c.Store(ref *distances, 2 * TVector.Count);
                d.Store(ref *distances, 3 * TVector.Count);
                furthest = TVector.Max(furthest, TVector.Max(TVector.Max(a, b), TVector.Max(c, d)));
            }
        }

        return furthest;
    }

    [MethodImpl(Simd.Hot)]
    private double ByFormula(float* distances, float* row)
    {
        TVector even = TVector.Zero, odd = even, one = TVector.Create(1), scale = TVector.Create(sill);
        fixed (float* weight = &weights.First, typical = &shortfalls.First)
        {
            for (nint at = 0, next = TVector.Count, end = points.PaddedCount; at < end; at += 2 * TVector.Count, next += 2 * TVector.Count)
            {
                TVector a = TShape.At(Distance(distances, at), 0, out _) - one, b = TShape.At(Distance(distances, next), 0, out _) - one;
                even = Weigh(a, one, at, typical, weight, row, scale, even);
                odd = Weigh(b, one, next, typical, weight, row, scale, odd);
            }
        }

        return TVector.Sum(even + odd);
    }

    [MethodImpl(Simd.Hot)]
    private double ByPolynomial(float* distances, float* row)
    {
        TVector sum = TVector.Zero, lost = sum, scale = TVector.Create(sill);
        TVector factor = TVector.Broadcast(stretch), shift = TVector.Create(-1);
        fixed (float* weight = &weights.First, typical = &shortfalls.First, highest = polynomial)
        {
            float* pastLowest = highest + polynomial.Length;
            for (nint at = 0, end = points.PaddedCount; at < end; at += Step)
            {
                TVector atA = TVector.MultiplyAdd(Distance(distances, at), factor, shift);
                TVector atB = TVector.MultiplyAdd(Distance(distances + TVector.Count, at), factor, shift);
                TVector atC = TVector.MultiplyAdd(Distance(distances + (2 * TVector.Count), at), factor, shift);
                TVector atD = TVector.MultiplyAdd(Distance(distances + (3 * TVector.Count), at), factor, shift);
                TVector a = TVector.Broadcast(*highest), b = a, c = a, d = a;
                for (float* next = highest + 1; next < pastLowest; next++)
                {
                    TVector coefficient = TVector.Broadcast(*next);
                    a = TVector.MultiplyAdd(a, atA, coefficient);
                    b = TVector.MultiplyAdd(b, atB, coefficient);
                    c = TVector.MultiplyAdd(c, atC, coefficient);
                    d = TVector.MultiplyAdd(d, atD, coefficient);
                }

                nint second = at + TVector.Count, third = second + TVector.Count, fourth = third + TVector.Count;
                a = Weigh(a, TVector.Load(in *distances, at), at, typical, weight, row, scale, TVector.Zero);
                b = Weigh(b, TVector.Load(in *distances, second), second, typical, weight, row, scale, a);
                c = Weigh(c, TVector.Load(in *distances, third), third, typical, weight, row, scale, b);
                d = Weigh(d, TVector.Load(in *distances, fourth), fourth, typical, weight, row, scale, c);

                // Kahan's sum: the lanes' totals are far larger than the mean that they add up to.
                TVector total = sum + d;
                (lost, sum) = (lost + (d - (total - sum)), total);
            }
        }

        return TVector.SumInDoubles(sum, lost);
    }

    /// <summary>Adds to a sum the part of correlations that are 1 + a b.</summary>
    [MethodImpl(Simd.Inline)]
    private static TVector Weigh(TVector a, TVector b, nint at, float* typical, float* weights, float* row, TVector sill, TVector sum)
    {
        if (row != null)
        {
            TVector.MultiplyAdd(a * b, sill, TVector.Load(in *row, at) + sill).Store(ref *row, at);
        }

        return TVector.MultiplyAdd(TVector.MultiplyAdd(a, b, TVector.Load(in *typical, at)), TVector.Load(in *weights, at), sum);
    }
}
