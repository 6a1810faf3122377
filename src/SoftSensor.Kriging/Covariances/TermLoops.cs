using System.Numerics;
using System.Runtime.CompilerServices;

namespace SoftSensor.Kriging;

/// <summary>The vector loops that evaluate and differentiate one term along a row of a covariance matrix.</summary>
internal abstract class TermLoops(CovarianceTerm term)
{
    protected CovarianceTerm Term { get; } = term;

    public static TermLoops For(CovarianceTerm term) => term.Family switch
    {
        CovarianceFamily.Nugget => new RadialLoops<NuggetShape>(term),
        CovarianceFamily.Spherical => new RadialLoops<SphericalShape>(term),
        CovarianceFamily.Exponential => new RadialLoops<ExponentialShape>(term),
        CovarianceFamily.Gaussian => new RadialLoops<GaussianShape>(term),
        CovarianceFamily.SquaredExponential => new RadialLoops<SquaredExponentialShape>(term),
        CovarianceFamily.Matern32 => new RadialLoops<Matern32Shape>(term),
        CovarianceFamily.Matern52 => new RadialLoops<Matern52Shape>(term),
        CovarianceFamily.Linear => new RadialLoops<LinearShape>(term),
        CovarianceFamily.Power => new RadialLoops<PowerShape>(term),
        CovarianceFamily.Cubic => new RadialLoops<CubicShape>(term),
        CovarianceFamily.Quintic => new RadialLoops<QuinticShape>(term),
        _ => new GeneralisedExponentialLoops(term),
    };

    /// <inheritdoc cref="Covariance.AddRow"/>
    public abstract void AddRow(ReadOnlySpan<double> point, PointSet points, Span<double> row);

    /// <inheritdoc cref="Covariance.AddGradient"/>
    public abstract void AddGradient(ReadOnlySpan<double> point, PointSet points, ReadOnlySpan<double> weights, Span<double> gradient);

    /// <summary>exp(-x), held far enough from underflow that products of results are not subnormal, which is slow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vector<double> Decay(Vector<double> x) => Vector.Exp(-Vector.MinNative(x, new Vector<double>(150)));

    /// <summary>The logarithm, finite at 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vector<double> Log(Vector<double> x) => Vector.Log(Vector.MaxNative(x, new Vector<double>(1e-300)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vector<double> WherePositive(Vector<double> x, Vector<double> value) =>
        value & Vector.AsVectorDouble(Vector.GreaterThan(x, Vector<double>.Zero));

    protected void Describe(ReadOnlySpan<double> point, PointSet points, Span<Axis> axes)
    {
        for (int slot = 0; slot < axes.Length; slot++)
        {
            int input = Term.InputAt(slot);
            axes[slot] = new Axis(input * points.Stride, point[input], 1 / Term.LengthScaleAt(slot));
        }
    }

    protected readonly record struct Axis(int Start, double Centre, double InverseLength)
    {
        /// <summary>The differences, in length scales, to a vector of points.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<double> Difference(ref readonly double columns, int at) =>
            (Vector.LoadUnsafe(in columns, (nuint)(Start + at)) - new Vector<double>(Centre)) * InverseLength;
    }
}
