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

    /// <summary>Adds to one of the vectors that lie end to end in <paramref name="sums"/>.</summary>
    [MethodImpl(Simd.Inline)]
    protected static void Accumulate<TVector>(Span<double> sums, int index, TVector left, TVector right)
        where TVector : struct, ISimd<TVector>
    {
        ref double sum = ref sums[index * TVector.Count];
        TVector.MultiplyAdd(left, right, TVector.Load(in sum)).Store(ref sum);
    }

    [MethodImpl(Simd.Hot)]
    protected void Describe(ReadOnlySpan<double> point, PointSet points, int length, Span<Axis> axes, double stretch = 1)
    {
        // The loops do not check their bounds.
        Block.Require(length % Simd.MaxCount == 0 && length <= points.Stride && point.Length == points.Dimension);
        for (int slot = 0; slot < axes.Length; slot++)
        {
            int input = Term.InputAt(slot);
            axes[slot] = new Axis(input * points.Stride, point[input], stretch / Term.LengthScaleAt(slot));
        }
    }

    protected readonly record struct Axis(int Start, double Centre, double InverseLength)
    {
        /// <summary>The differences, in length scales, to a vector of points.</summary>
        [MethodImpl(Simd.Inline)]
        public TVector Difference<TVector>(ref readonly double columns, int at)
            where TVector : struct, ISimd<TVector> =>
                (TVector.Load(in columns, Start + at) - TVector.Create(Centre)) * TVector.Create(InverseLength);
    }

    private struct WidthChoice(CovarianceTerm term) : ISimdLoop
    {
        public TermLoops? Loops;

        public void Run<TVector>()
            where TVector : struct, ISimd<TVector> => Loops = term.NeedsPowers(whenEstimated: true)
            ? new GeneralisedExponentialLoops<TVector>(term)
            : term.Family.WithShape(new Radial<TVector>(term));
    }

    private sealed class Radial<TVector>(CovarianceTerm term) : IShapeUser<TermLoops>
        where TVector : struct, ISimd<TVector>
    {
        public TermLoops Use<TShape>()
            where TShape : struct, IShape => new RadialLoops<TShape, TVector>(term);
    }
}
