using System.Runtime.CompilerServices;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Kriging;

/// <summary>
/// The loops of a term that depends on the scaled distance alone. A stretch of the row goes through one short pass after another,
/// each of which keeps its constants and four sums in registers. Sums past the end of the row repeat its last vector.
/// </summary>
internal sealed unsafe class RadialLoops<TShape, TVector>(CovarianceTerm term) : TermLoops(term)
    where TShape : struct, IShape
    where TVector : struct, ISimd<TVector>
{
    private const int Sums = 4;

    private readonly double exponent = term.Exponents.IsEmpty ? 0 : term.Exponents[0].Value;

    [MethodImpl(Simd.Hot)]
    [SkipLocalsInit]
    public override void AddRow(ReadOnlySpan<double> point, PointSet points, Span<double> row)
    {
        Span<Axis> axes = stackalloc Axis[Term.InputCount(point.Length)];
        Describe(point, points, row.Length, axes, TShape.Stretch);
        double* distances = stackalloc double[Simd.StretchLength];
        fixed (double* columns = points.PaddedColumns, cells = row)
        {
            for (int first = 0; first < row.Length; first += Simd.StretchLength)
            {
                int length = Math.Min(Simd.StretchLength, row.Length - first);
                Measure(axes, columns + first, length, distances);
                TVector variance = TVector.Create(Term.Variance.Value);
                for (nint at = 0; at < length; at += TVector.Count)
                {
                    TVector value = TShape.At(TVector.Load(in *distances, at), exponent, out _);
                    TVector.MultiplyAdd(value, variance, TVector.Load(in cells[first], at)).Store(ref cells[first], at);
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    [SkipLocalsInit]
    public override void AddGradient(ReadOnlySpan<double> point, PointSet points, ReadOnlySpan<double> weights, Span<double> gradient)
    {
        Span<Axis> axes = stackalloc Axis[Term.InputCount(point.Length)];
        Describe(point, points, weights.Length, axes, TShape.Stretch);
        double* slopes = stackalloc double[Simd.StretchLength];
        double variance = Term.Variance.Value;
        fixed (double* columns = points.PaddedColumns, weight = weights)
        {
            for (int first = 0; first < weights.Length; first += Simd.StretchLength)
            {
                int length = Math.Min(Simd.StretchLength, weights.Length - first);
                Measure(axes, columns + first, length, slopes);
                TVector byVariance = TVector.Zero, byExponent = TVector.Zero;
                for (nint at = 0; at < length; at += TVector.Count)
                {
                    TVector factor = TVector.Load(in weight[first], at), distance = TVector.Load(in *slopes, at);
                    TVector weighted = factor * TShape.At(distance, exponent, out TVector slope);
                    (slope * factor).Store(ref *slopes, at);
                    byVariance += weighted;
                    if (typeof(TShape) == typeof(PowerShape))
                    {
                        byExponent += weighted * SimdMath.Log(distance);
                    }
                }

                gradient[0] += variance * TVector.Sum(byVariance);
                if (typeof(TShape) == typeof(PowerShape))
                {
                    gradient[^1] += variance * exponent / 2 * TVector.Sum(byExponent);
                }

                for (int slot = 0; slot < axes.Length && !Term.LengthScales.IsEmpty; slot++)
                {
                    gradient[Math.Min(1 + slot, Term.LengthScales.Length)] += variance * Along(axes[slot], columns + first, length, slopes);
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static nint Within(nint at, int length) => Math.Min(at, length - TVector.Count);

    [MethodImpl(Simd.Hot)]
    private static void Measure(ReadOnlySpan<Axis> axes, double* columns, int length, double* distances)
    {
        for (nint at = 0; at < length; at += Sums * TVector.Count)
        {
            nint second = Within(at + TVector.Count, length), third = Within(second + TVector.Count, length);
            nint fourth = Within(third + TVector.Count, length);
            TVector a = TVector.Zero, b = a, c = a, d = a;
            foreach (ref readonly Axis axis in axes)
            {
                ref double column = ref columns[axis.Start];
                TVector centre = TVector.Create(axis.Centre), scale = TVector.Create(axis.InverseLength);
                Add(TVector.Subtract(centre, in column, at) * scale, ref a);
                Add(TVector.Subtract(centre, in column, second) * scale, ref b);
                Add(TVector.Subtract(centre, in column, third) * scale, ref c);
                Add(TVector.Subtract(centre, in column, fourth) * scale, ref d);
            }

            Root(a).Store(ref *distances, at);
            Root(b).Store(ref *distances, second);
            Root(c).Store(ref *distances, third);
            Root(d).Store(ref *distances, fourth);
        }
    }

    /// <summary>The sum of the slopes, each times one input's part of its squared or city-block distance.</summary>
    [MethodImpl(Simd.Inline)]
    private static double Along(Axis axis, double* columns, int length, double* slopes)
    {
        ref double column = ref columns[axis.Start];
        TVector centre = TVector.Create(axis.Centre), a = TVector.Zero, b = a, c = a, d = a;
        nint at = 0;
        for (; at + (Sums * TVector.Count) <= length; at += Sums * TVector.Count)
        {
            AddPart(ref a, centre, in column, slopes, at);
            AddPart(ref b, centre, in column, slopes, at + TVector.Count);
            AddPart(ref c, centre, in column, slopes, at + (2 * TVector.Count));
            AddPart(ref d, centre, in column, slopes, at + (3 * TVector.Count));
        }

        for (; at < length; at += TVector.Count)
        {
            AddPart(ref a, centre, in column, slopes, at);
        }

        return TVector.Sum(a + b + (c + d)) * axis.InverseLength * (TShape.IsCityBlock ? 1 : axis.InverseLength);
    }

    [MethodImpl(Simd.Inline)]
    private static void AddPart(ref TVector sum, TVector centre, ref readonly double column, double* slopes, nint at)
    {
        TVector difference = TVector.Subtract(centre, in column, at);
        TVector.AddProduct(ref sum, TShape.IsCityBlock ? TVector.Abs(difference) : difference * difference, in *slopes, at);
    }

    [MethodImpl(Simd.Inline)]
    private static TVector Root(TVector sum) => TShape.TakesRoot ? TVector.Sqrt(sum) : sum;

    [MethodImpl(Simd.Inline)]
    private static void Add(TVector difference, ref TVector sum) =>
        sum = TShape.IsCityBlock ? sum + TVector.Abs(difference) : TVector.MultiplyAdd(difference, difference, sum);
}
