using System.Runtime.CompilerServices;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Kriging.Online;

/// <summary>
/// Points centred and scaled ahead of time, in the order that a distance loop reads them: in groups of four vectors, and
/// within a group input by input. The last point is repeated to fill the last group.
/// </summary>
internal sealed class ScaledPoints
{
    public const int VectorsInGroup = 4;

    private readonly Axis[] axes;
    private readonly AlignedArray<double> coordinates;

    /// <param name="points">The points.</param>
    /// <param name="scales">Each coordinate to use, with what its differences are multiplied by.</param>
    public ScaledPoints(PointSet points, IEnumerable<(int Input, double Scale)> scales)
    {
        // Without the centre, scaling map coordinates would round away the digits that tell neighbours apart.
        axes = [.. scales.Select(axis => new Axis(axis.Input, points[0][axis.Input], axis.Scale))];
        PaddedCount = Padded(points.Count);
        coordinates = new AlignedArray<double>(PaddedCount * axes.Length);
        int group = VectorsInGroup * Simd.Count;
        for (int index = 0; index < PaddedCount; index++)
        {
            ReadOnlySpan<double> point = points[Math.Min(index, points.Count - 1)];
            for (int slot = 0; slot < axes.Length; slot++)
            {
                coordinates[(((index / group * axes.Length) + slot) * group) + (index % group)] = axes[slot].Apply(point);
            }
        }
    }

    public int PaddedCount { get; }

    public int Dimension => axes.Length;

    public ref double First => ref coordinates.First;

    public static int Padded(int count) => Simd.RoundUp(count, Math.Max(Simd.MaxCount, VectorsInGroup * Simd.Count));

    /// <summary>The squared (or city-block) distances from a scaled point to one group, whose coordinates are stepped over.</summary>
    [MethodImpl(Simd.Inline)]
    public static unsafe void Distances<TVector>(
        bool cityBlock, double* scaled, int dimension, ref double* group, out TVector first, out TVector second, out TVector third, out TVector fourth)
        where TVector : struct, ISimd<TVector>
    {
        first = second = third = fourth = TVector.Zero;
        for (nint slot = 0; slot < dimension; slot++, group += VectorsInGroup * TVector.Count)
        {
            TVector x = TVector.Create(scaled[slot]);
            TVector a = x - TVector.Load(in *group), b = x - TVector.Load(in *group, TVector.Count);
            TVector c = x - TVector.Load(in *group, 2 * TVector.Count), d = x - TVector.Load(in *group, 3 * TVector.Count);
            first = cityBlock ? TVector.Abs(a) + first : TVector.MultiplyAdd(a, a, first);
            second = cityBlock ? TVector.Abs(b) + second : TVector.MultiplyAdd(b, b, second);
            third = cityBlock ? TVector.Abs(c) + third : TVector.MultiplyAdd(c, c, third);
            fourth = cityBlock ? TVector.Abs(d) + fourth : TVector.MultiplyAdd(d, d, fourth);
        }
    }

    /// <summary>Scales a point as the stored ones were, so that its distance to a copy of itself is exactly 0.</summary>
    [MethodImpl(Simd.Inline)]
    public unsafe void Scale(ReadOnlySpan<double> point, double* scaled)
    {
        foreach (ref readonly Axis axis in axes.AsSpan())
        {
            *scaled++ = axis.Apply(point);
        }
    }

    private readonly record struct Axis(int Input, double Centre, double Scale)
    {
        [MethodImpl(Simd.Inline)]
        public double Apply(ReadOnlySpan<double> point) => (point[Input] - Centre) * Scale;
    }
}
