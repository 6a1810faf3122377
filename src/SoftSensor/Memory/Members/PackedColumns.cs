using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Memory.Members;

/// <summary>
/// Columns of singles that a point is held against. Each has a lane of its own, so no sum runs across a vector. They lie in groups,
/// and the last column is repeated to fill its group. The cache bounds the loop, so it keeps to the runtime's own vectors. Immutable.
/// </summary>
internal sealed class PackedColumns
{
    private const int VectorsInGroup = 6;

    private readonly AlignedArray<float> cells;
    private readonly int[] places;

    /// <param name="places">For each row, which of a point's values it meets.</param>
    /// <param name="count">The count of columns.</param>
    /// <param name="valueAt">Gives the value in a row and a column.</param>
    public PackedColumns(int[] places, int count, Func<int, int, double> valueAt)
    {
        (int group, int rows) = (VectorsInGroup * Vector<float>.Count, places.Length);
        (this.places, PaddedCount) = (places, Simd.RoundUp(count, group));
        cells = new AlignedArray<float>(PaddedCount * rows);
        for (int cell = 0; cell < cells.Length; cell++)
        {
            cells[cell] = (float)valueAt(cell / group % rows, Math.Min((cell / (group * rows) * group) + (cell % group), count - 1));
        }
    }

    public int PaddedCount { get; }

    /// <summary>Gives a point's dot product with each column.</summary>
    [MethodImpl(Simd.Hot)]
    public void Multiply(ReadOnlySpan<float> point, Span<float> products) => Compare(point, products[..PaddedCount], byDistance: false);

    /// <summary>A point's distance from the nearest column.</summary>
    [MethodImpl(Simd.Hot)]
    public float LeastDistance(ReadOnlySpan<float> point) =>
        MathF.Sqrt(-HorizontalReduce<float>.Max(-Compare(point, [], byDistance: true)));

    [MethodImpl(Simd.Inline)]
    private Vector<float> Compare(ReadOnlySpan<float> point, Span<float> products, bool byDistance)
    {
        ref Vector<float> row = ref Unsafe.As<float, Vector<float>>(ref cells.First);
        var least = new Vector<float>(float.PositiveInfinity);
        for (int at = 0; at < PaddedCount; at += VectorsInGroup * Vector<float>.Count)
        {
            Vector<float> a = default, b = a, c = a, d = a, e = a, f = a;
            foreach (int place in places)
            {
                var x = new Vector<float>(point[place]);
                (a, b, c) = (Add(a, x, ref row, 0, byDistance), Add(b, x, ref row, 1, byDistance), Add(c, x, ref row, 2, byDistance));
                (d, e, f) = (Add(d, x, ref row, 3, byDistance), Add(e, x, ref row, 4, byDistance), Add(f, x, ref row, 5, byDistance));
                row = ref Unsafe.Add(ref row, VectorsInGroup);
            }

            if (byDistance)
            {
                least = Vector.MinNative(Vector.MinNative(least, Vector.MinNative(a, b)), Vector.MinNative(c, d));
                least = Vector.MinNative(least, Vector.MinNative(e, f));
            }
            else
            {
                Span<Vector<float>> group = MemoryMarshal.Cast<float, Vector<float>>(products[at..]);
                (group[0], group[1], group[2], group[3], group[4], group[5]) = (a, b, c, d, e, f);
            }
        }

        return least;
    }

    [MethodImpl(Simd.Inline)]
    private static Vector<float> Add(Vector<float> sum, Vector<float> x, ref Vector<float> row, int vector, bool byDistance) => byDistance
        ? Vector.MultiplyAddEstimate(x - Unsafe.Add(ref row, vector), x - Unsafe.Add(ref row, vector), sum)
        : Vector.MultiplyAddEstimate(x, Unsafe.Add(ref row, vector), sum);
}
