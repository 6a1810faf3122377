using System.Numerics;
using System.Runtime.CompilerServices;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Kriging.Online;

/// <summary>One term of a covariance, laid out for its support points and weights. Immutable.</summary>
internal abstract class TermKernel
{
    /// <param name="term">The term.</param>
    /// <param name="support">The points that the weights belong to.</param>
    /// <param name="weights">The mean's weights, padded with zeros to <see cref="ScaledPoints{T}.Padded"/>.</param>
    public static TermKernel For(Covariance term, PointSet support, AlignedArray<double> weights)
    {
        var choice = new Choice(term, support, weights);
        Simd.Run(ref choice);
        return choice.Kernel!;
    }

    /// <summary>
    /// Adds the term's covariances between the point and the support to <paramref name="covariances"/>, which is as long as the
    /// weights, and returns the weighted sum of the result. The first term overwrites instead of adding.
    /// </summary>
    /// <param name="point">Where to predict.</param>
    /// <param name="covariances">The sum of the earlier terms.</param>
    /// <param name="isFirst">Whether there are no earlier terms.</param>
    /// <param name="scratch">Room for one point.</param>
    public abstract double Add(ReadOnlySpan<double> point, Span<double> covariances, bool isFirst, Span<double> scratch);

    public static ScaledPoints<T> Scale<T>(CovarianceTerm term, PointSet support, double factor)
        where T : unmanaged, IFloatingPoint<T> => new(
        support, Enumerable.Range(0, term.InputCount(support.Dimension)).Select(
            slot => (term.InputAt(slot), factor / term.LengthScaleAt(slot))));

    /// <summary>Adds a group's correlations, times the sill, to its covariances, and returns those times their weights.</summary>
    [MethodImpl(Simd.Inline)]
    private protected static unsafe TVector Weigh<TVector>(
        TVector a, TVector b, TVector c, TVector d, TVector sill, bool isFirst, double* row, double* weights)
        where TVector : struct, ISimd<TVector>
    {
        a *= sill;
        b *= sill;
        c *= sill;
        d *= sill;
        if (!isFirst)
        {
            a += TVector.Load(in *row);
            b += TVector.Load(in *row, TVector.Count);
            c += TVector.Load(in *row, 2 * TVector.Count);
            d += TVector.Load(in *row, 3 * TVector.Count);
        }

        a.Store(ref *row);
        b.Store(ref *row, TVector.Count);
        c.Store(ref *row, 2 * TVector.Count);
        d.Store(ref *row, 3 * TVector.Count);
        return TVector.MultiplyAdd(a, TVector.Load(in *weights), b * TVector.Load(in *weights, TVector.Count))
            + TVector.MultiplyAdd(c, TVector.Load(in *weights, 2 * TVector.Count), d * TVector.Load(in *weights, 3 * TVector.Count));
    }

    private struct Choice(Covariance covariance, PointSet support, AlignedArray<double> weights) : ISimdLoop
    {
        public TermKernel? Kernel;

        public void Run<TVector>()
            where TVector : struct, ISimd<TVector> =>
                Kernel = covariance is not CovarianceTerm term ? new Unfused(covariance, support, weights)
            : term.NeedsPowers(whenEstimated: false) ? new GeneralisedExponentialKernel<TVector>(term, support, weights)
            : term.Family.WithShape(new Radial<TVector>(term, support, weights));
    }

    private sealed class Radial<TVector>(CovarianceTerm term, PointSet support, AlignedArray<double> weights) : IShapeUser<TermKernel>
        where TVector : struct, ISimd<TVector>
    {
        public TermKernel Use<TShape>()
            where TShape : struct, IShape => new RadialKernel<TVector, TShape>(
            Scale<double>(term, support, TShape.Stretch), weights, term.Variance.Value, term.Exponents.IsEmpty ? 0 : term.ExponentAt(0));
    }

    /// <summary>Cokriging's covariance goes through the vector loop that built its system.</summary>
    private sealed class Unfused(Covariance term, PointSet support, AlignedArray<double> weights) : TermKernel
    {
        public override double Add(ReadOnlySpan<double> point, Span<double> covariances, bool isFirst, Span<double> scratch)
        {
            if (isFirst)
            {
                covariances.Clear();
            }

            term.AddRow(point, support, covariances[..support.Stride]);
            return Spans.Dot(covariances[..support.Count], weights.Span);
        }
    }
}
