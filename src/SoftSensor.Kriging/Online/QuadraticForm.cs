using System.Runtime.Intrinsics;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Kriging.Online;

/// <summary>
/// The signed sum of squares of rows times features, by which the data change the variance. It is the only part of a
/// prediction whose cost is quadratic. Immutable.
/// </summary>
internal abstract class QuadraticForm
{
    /// <summary>The most points that are evaluated together, on one reading of the matrix.</summary>
    public const int BatchSize = 12;

    /// <summary>The doubles of scratch space that a batch needs.</summary>
    public abstract int ScratchLength { get; }

    public abstract bool UsesSingles { get; }

    public static QuadraticForm InDoubles(VarianceRows rows) =>
        Create<double, Simd512, SimdVector, SimdScalar>(rows, new double[rows.FeatureCount]);

    /// <summary>Only the features' differences from <paramref name="centre"/> are rounded, which keeps two more digits or so.</summary>
    public static QuadraticForm InSingles(VarianceRows rows, double[] centre) =>
        Create<float, Simd512Single, SimdVectorSingle, SimdScalarSingle>(rows, centre);

    /// <summary>Takes one point's features into a slot of the batch, and returns the part of the form that is not quadratic.</summary>
    public abstract double Take(ReadOnlySpan<double> features, int slot, Span<double> scratch);

    /// <summary>
    /// Adds the rest of the form for each of the first slots. A slot's result does not depend on the others, to the last bit.
    /// </summary>
    public abstract void AddSquares(Span<double> results, Span<double> scratch);

    private static QuadraticForm Create<T, T512, TVector, TScalar>(VarianceRows rows, double[] centre)
        where T : unmanaged
        where T512 : struct, ILanes<T512, T>
        where TVector : struct, ILanes<TVector, T>
        where TScalar : struct, ILanes<TScalar, T> =>
        Vector512.IsHardwareAccelerated ? new PackedQuadraticForm<T, T512, Simd512>(rows, centre)
        : Simd.Count > 1 ? new PackedQuadraticForm<T, TVector, SimdVector>(rows, centre)
        : new PackedQuadraticForm<T, TScalar, SimdScalar>(rows, centre);
}
