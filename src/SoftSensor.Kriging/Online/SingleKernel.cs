using System.Runtime.CompilerServices;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Kriging.Online;

namespace SoftSensor.Kriging;

/// <summary>A term of a covariance in singles, which have twice the lanes of doubles. Immutable.</summary>
internal abstract class SingleKernel
{
    // A row that the model fits badly has a large weight, and past this load on the sill one rounding of its covariance shows.
    private const double MaxLoad = 200;
    private const int MaxHeavy = 16;

    /// <summary>Null for a term that has no such loop, or that grows with distance.</summary>
    public static SingleKernel? For(Covariance covariance, WeightedSupport support)
    {
        if (covariance is not CovarianceTerm { RequiredTrendDegree: < 0, Family: not CovarianceFamily.Nugget, Variance.Value: > 0 } term
            || term.NeedsPowers(whenEstimated: false))
        {
            return null;
        }

        int[] heavy =
        [
            .. Enumerable.Range(0, support.Weights.Length)
                .OrderByDescending(index => Math.Abs(support.Weights[index]))
                .Take(MaxHeavy),
        ];
        heavy = term.Variance.Value * Math.Abs(support.Weights[heavy[0]]) > MaxLoad ? heavy : [];
        double[] light = [.. support.Weights.Select((weight, index) => heavy.Contains(index) ? 0 : weight)];
        var choice = new Choice(term, support with { Weights = light });
        Simd.RunInSingles(ref choice);
        return heavy.Length == 0 ? choice.Kernel : new WithHeavyPoints(choice.Kernel!, term, support, heavy);
    }

    /// <summary>
    /// The weighted sum of the covariances with a point, which are also added to any <paramref name="covariances"/>. NaN if the point
    /// is further away than the loop was made for.
    /// </summary>
    public abstract double Add(ReadOnlySpan<double> point, Span<float> covariances, Span<float> scratch);

    private struct Choice(CovarianceTerm term, WeightedSupport support) : ISingleLoop
    {
        public SingleKernel? Kernel;

        public void Run<TVector>()
            where TVector : struct, ISimdSingle<TVector> => Kernel = term.Family.WithShape(new Maker<TVector>(term, support));
    }

    /// <summary>Weighs the few points of greatest weight in doubles.</summary>
    private sealed class WithHeavyPoints : SingleKernel
    {
        private readonly SingleKernel light;
        private readonly TermKernel exact;
        private readonly int padded = ScaledPoints<double>.Padded(MaxHeavy);

        public WithHeavyPoints(SingleKernel light, CovarianceTerm term, WeightedSupport support, int[] heavy)
        {
            var weights = new AlignedArray<double>(padded);
            Array.ConvertAll(heavy, index => support.Weights[index]).CopyTo(weights.Span);
            (this.light, exact) = (light, TermKernel.For(term, support.Points.Subset(heavy), weights));
        }

        [MethodImpl(Simd.Hot)]
        [SkipLocalsInit]
        public override double Add(ReadOnlySpan<double> point, Span<float> covariances, Span<float> scratch)
        {
            Span<double> doubles = stackalloc double[padded + point.Length];
            return exact.Add(point, doubles[..padded], isFirst: true, doubles[padded..]) + light.Add(point, covariances, scratch);
        }
    }

    private sealed class Maker<TVector>(CovarianceTerm term, WeightedSupport support) : IShapeUser<SingleKernel>
        where TVector : struct, ISimdSingle<TVector>
    {
        public SingleKernel Use<TShape>()
            where TShape : struct, IShape => new RadialSingleKernel<TVector, TShape>(term, support);
    }
}

/// <summary>What a <see cref="SingleKernel"/> is made for.</summary>
/// <param name="Points">The support.</param>
/// <param name="Weights">The weight of each point.</param>
/// <param name="CheckPoints">Points like those that it will be asked about.</param>
/// <param name="Typical">The term's mean covariance between the probes and each point.</param>
internal sealed record WeightedSupport(PointSet Points, double[] Weights, double[][] CheckPoints, double[] Typical);
