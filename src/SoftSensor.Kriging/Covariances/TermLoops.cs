using System.Runtime.CompilerServices;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Kriging;

/// <summary>The vector loops that evaluate and differentiate one term along a row of a covariance matrix.</summary>
internal abstract class TermLoops(CovarianceTerm term)
{
    protected CovarianceTerm Term { get; } = term;

    public static TermLoops For(CovarianceTerm term)
    {
        var choice = new WidthChoice(term);
        Simd.Run(ref choice);
        return choice.Loops!;
    }

    /// <inheritdoc cref="Covariance.AddRow"/>
    public abstract void AddRow(ReadOnlySpan<double> point, PointSet points, Span<double> row);

    /// <inheritdoc cref="Covariance.AddGradient"/>
    public abstract void AddGradient(ReadOnlySpan<double> point, PointSet points, ReadOnlySpan<double> weights, Span<double> gradient);

    /// <summary>exp(-x), held far enough from underflow that products of results are not subnormal, which is slow.</summary>
    [MethodImpl(Simd.Inline)]
    internal static TVector Decay<TVector>(TVector x)
        where TVector : struct, ISimd<TVector> => SimdMath.Exp2InRange(TVector.Min(x, TVector.Create(150)) * TVector.Create(-SimdMath.Log2OfE));

    [MethodImpl(Simd.Inline)]
    internal static TVector WherePositive<TVector>(TVector x, TVector value)
        where TVector : struct, ISimd<TVector> => TVector.IfLess(TVector.Zero, x, value, TVector.Zero);

    /// <summary>Adds to one of the vectors that lie end to end in <paramref name="sums"/>.</summary>
    [MethodImpl(Simd.Inline)]
    protected static void Accumulate<TVector>(Span<double> sums, int index, TVector left, TVector right)
        where TVector : struct, ISimd<TVector>
    {
        ref double sum = ref sums[index * TVector.Count];
        TVector.MultiplyAdd(left, right, TVector.Load(in sum)).Store(ref sum);
    }

    [MethodImpl(Simd.Hot)]
    protected void Describe(ReadOnlySpan<double> point, PointSet points, int length, Span<Axis> axes)
    {
        // The loops do not check their bounds.
        Block.Require(length % Simd.MaxCount == 0 && length <= points.Stride && point.Length == points.Dimension);
        for (int slot = 0; slot < axes.Length; slot++)
        {
            int input = Term.InputAt(slot);
            axes[slot] = new Axis(input * points.Stride, point[input], 1 / Term.LengthScaleAt(slot));
        }
    }

    private static TermLoops For<TVector>(CovarianceTerm term)
        where TVector : struct, ISimd<TVector> => term.Family switch
        {
            CovarianceFamily.Nugget => new RadialLoops<NuggetShape, TVector>(term),
            CovarianceFamily.Spherical => new RadialLoops<SphericalShape, TVector>(term),
            CovarianceFamily.Exponential => new RadialLoops<ExponentialShape, TVector>(term),
            CovarianceFamily.Gaussian => new RadialLoops<GaussianShape, TVector>(term),
            CovarianceFamily.SquaredExponential => new RadialLoops<SquaredExponentialShape, TVector>(term),
            CovarianceFamily.Matern32 => new RadialLoops<Matern32Shape, TVector>(term),
            CovarianceFamily.Matern52 => new RadialLoops<Matern52Shape, TVector>(term),
            CovarianceFamily.Linear => new RadialLoops<LinearShape, TVector>(term),
            CovarianceFamily.Power => new RadialLoops<PowerShape, TVector>(term),
            CovarianceFamily.Cubic => new RadialLoops<CubicShape, TVector>(term),
            CovarianceFamily.Quintic => new RadialLoops<QuinticShape, TVector>(term),
            _ when term.Exponents.All(exponent => exponent is { Value: 1, IsEstimated: false }) => new RadialLoops<CityBlockShape, TVector>(term),
            _ => new GeneralisedExponentialLoops<TVector>(term),
        };

    protected readonly record struct Axis(int Start, double Centre, double InverseLength)
    {
        /// <summary>The differences, in length scales, to a vector of points.</summary>
        [MethodImpl(Simd.Inline)]
        public TVector Difference<TVector>(ref readonly double columns, int at)
            where TVector : struct, ISimd<TVector> => (TVector.Load(in columns, Start + at) - TVector.Create(Centre)) * TVector.Create(InverseLength);
    }

    private struct WidthChoice(CovarianceTerm term) : ISimdLoop
    {
        public TermLoops? Loops;

        public void Run<TVector>()
            where TVector : struct, ISimd<TVector> => Loops = For<TVector>(term);
    }
}
