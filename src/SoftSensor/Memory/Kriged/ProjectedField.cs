using System.Runtime.CompilerServices;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Memory.Kriged;

/// <summary>
/// Kriging over the inputs' past. The lagged inputs are projected to a few coordinates, whose Matérn 3/2 correlations with some
/// inducing points are weighted into one drive for each stage of the output's lag. Immutable.
/// </summary>
internal sealed class ProjectedField
{
    public const int Dimensions = 8;
    public const int Drives = 8;

    private readonly AlignedArray<float> projection, centres, weights;
    private readonly int stride;

    /// <param name="projection">For each coordinate, a weight on each state and then an offset.</param>
    /// <param name="centres">For each coordinate, its value at each inducing point.</param>
    /// <param name="weights">For each drive, a weight on each inducing point.</param>
    public ProjectedField(float[][] projection, float[][] centres, float[][] weights)
    {
        (Projection, Centres, Weights) = (projection, centres, weights);
        (stride, PointCount) = (Simd.RoundUp(projection[0].Length, Simd.MaxSingles), Simd.RoundUp(centres[0].Length, Simd.MaxSingles));
        (this.projection, this.centres, this.weights) =
            (Packed(projection, stride), Packed(centres, PointCount), Packed(weights, PointCount));
    }

    public float[][] Projection { get; }

    public float[][] Centres { get; }

    public float[][] Weights { get; }

    private int PointCount { get; }

    /// <summary>Adds the drives of several fields.</summary>
    /// <param name="fields">The fields.</param>
    /// <param name="states">The states, then a 1, padded with zeros to whole vectors.</param>
    /// <param name="drives">Receives the sums.</param>
    public static void AddDrives(ProjectedField[] fields, ReadOnlySpan<float> states, Span<double> drives)
    {
        var loop = new Loop(fields, states, drives);
        Simd.RunInSingles(ref loop);
    }

    /// <summary>Rows interleaved by blocks, so that a loop over the blocks reads memory in order.</summary>
    private static AlignedArray<float> Packed(float[][] rows, int length)
    {
        var cells = new AlignedArray<float>(rows.Length * length);
        foreach ((int row, float[] values) in rows.Index())
        {
            foreach ((int column, float value) in values.Index())
            {
                cells[(((column / Simd.MaxSingles * rows.Length) + row) * Simd.MaxSingles) + (column % Simd.MaxSingles)] = value;
            }
        }

        return cells;
    }

    private readonly ref struct Loop(ProjectedField[] fields, ReadOnlySpan<float> states, Span<double> drives) : ISingleLoop
    {
        private const int Block = Simd.MaxSingles;

        private readonly ReadOnlySpan<float> states = states;
        private readonly Span<double> drives = drives;

        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ISimdSingle<T>
        {
            Eight<T> sums = default;
            foreach (ProjectedField field in fields)
            {
                Eight<T> point = default;
                ReadOnlySpan<float> padded = states[..field.stride];
                for (int at = 0; at < padded.Length; at += T.Count)
                {
                    point.Add(T.Load(in padded[at]), ref field.projection.First, Place(at));
                }

                point.SpreadSums();
                for (int at = 0; at < field.PointCount; at += T.Count)
                {
                    T distance = T.Sqrt(point.SquaredDistance(ref field.centres.First, Place(at)));
                    sums.Add(Matern32Shape.At(distance, 0, out _), ref field.weights.First, Place(at));
                }
            }

            sums.AddSumsTo(drives);
        }

        private static nint Place(int column) => ((column & -Block) * Dimensions) + (column & (Block - 1));
    }

    /// <summary>One vector for each coordinate or drive, as fields so that they stay in registers.</summary>
    private struct Eight<T>
        where T : struct, ISimdSingle<T>
    {
        private const int Next = Simd.MaxSingles;

        private T a, b, c, d, e, f, g, h;

        [MethodImpl(Simd.Inline)]
        public void Add(T factor, ref float rows, nint at)
        {
            T.AddProduct(ref a, factor, in rows, at);
            T.AddProduct(ref b, factor, in rows, at + Next);
            T.AddProduct(ref c, factor, in rows, at + (2 * Next));
            T.AddProduct(ref d, factor, in rows, at + (3 * Next));
            T.AddProduct(ref e, factor, in rows, at + (4 * Next));
            T.AddProduct(ref f, factor, in rows, at + (5 * Next));
            T.AddProduct(ref g, factor, in rows, at + (6 * Next));
            T.AddProduct(ref h, factor, in rows, at + (7 * Next));
        }

        [MethodImpl(Simd.Inline)]
        public void SpreadSums()
        {
            (a, b, c, d) = (T.Create(T.Sum(a)), T.Create(T.Sum(b)), T.Create(T.Sum(c)), T.Create(T.Sum(d)));
            (e, f, g, h) = (T.Create(T.Sum(e)), T.Create(T.Sum(f)), T.Create(T.Sum(g)), T.Create(T.Sum(h)));
        }

        [MethodImpl(Simd.Inline)]
        public readonly T SquaredDistance(ref float rows, nint at) =>
            Pair(a, b, ref rows, at) + Pair(c, d, ref rows, at + (2 * Next))
            + (Pair(e, f, ref rows, at + (4 * Next)) + Pair(g, h, ref rows, at + (6 * Next)));

        [MethodImpl(Simd.Inline)]
        public readonly void AddSumsTo(Span<double> totals)
        {
            totals[7] += T.Sum(h);
            totals[6] += T.Sum(g);
            totals[5] += T.Sum(f);
            totals[4] += T.Sum(e);
            totals[3] += T.Sum(d);
            totals[2] += T.Sum(c);
            totals[1] += T.Sum(b);
            totals[0] += T.Sum(a);
        }

        [MethodImpl(Simd.Inline)]
        private static T Pair(T first, T second, ref float rows, nint at)
        {
            T x = T.Subtract(first, in rows, at), y = T.Subtract(second, in rows, at + Next);
            return T.MultiplyAdd(x, x, y * y);
        }
    }
}
