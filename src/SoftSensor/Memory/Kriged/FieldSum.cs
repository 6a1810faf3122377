using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Memory.Members;
using static SoftSensor.HorizontalReduce<float>;

namespace SoftSensor.Memory.Kriged;

/// <summary>Several fields and a trend, laid out in the order that the vector loop reads them. Immutable.</summary>
internal sealed class FieldSum
{
    /// <summary>The rows of a table of centres, and of one of weights: there are as many drives as coordinates.</summary>
    private const int Rows = ProjectedField.Dimensions;

    private readonly PackedColumns projections;
    private readonly AlignedArray<float> cells;
    private readonly int[] counts;
    private readonly int mostPoints;

    public FieldSum(ProjectedField[] fields, float[] trend)
    {
        // Most states lie beyond the horizon that the fit chose, and have no weight.
        float[][] columns = [.. fields.SelectMany(field => field.Projection), trend];
        int[] used = [.. Enumerable.Range(0, trend.Length).Where(state => columns.Any(column => column[state] != 0))];
        projections = new(used, columns.Length, (row, column) => columns[column][used[row]]);

        (int lanes, int vector) = (Simd.Count == 1 ? 1 : 2 * Simd.Count, 0);
        counts = [.. fields.Select(field => Simd.RoundUp(field.Centres[0].Length, lanes))];
        (cells, mostPoints) = (new AlignedArray<float>(2 * Rows * counts.Sum()), counts.DefaultIfEmpty().Max());
        foreach (float[][] table in fields.SelectMany(field => new[] { field.Centres, field.Weights }))
        {
            for (int at = 0; at < table[0].Length; at += lanes)
            {
                foreach (float[] row in table)
                {
                    row.AsSpan(at, Math.Min(lanes, row.Length - at)).CopyTo(cells.Span[(lanes * vector++)..]);
                }
            }
        }
    }

    /// <summary>Gives the sum of each drive. The trend adds to the first.</summary>
    public void FindDrives(ReadOnlySpan<float> states, Span<float> drives)
    {
        var loop = new Loop(this, states, drives);
        Simd.RunInSingles(ref loop);
    }

    private readonly ref struct Loop(FieldSum fields, ReadOnlySpan<float> states, Span<float> drives) : ISingleLoop
    {
        private readonly ReadOnlySpan<float> states = states;
        private readonly Span<float> drives = drives;

        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ISimdSingle<T>
        {
            Span<float> point = stackalloc float[fields.projections.PaddedCount + fields.mostPoints];
            fields.projections.Multiply(states, point);
            ref float distances = ref MemoryMarshal.GetReference(point[^fields.mostPoints..]), rows = ref fields.cells.First;
            T a = T.Zero, b = a, c = a, d = a, e = a, f = a, g = a, h = a;
            foreach (int count in fields.counts)
            {
                T p = T.Broadcast(point[0]), q = T.Broadcast(point[1]), r = T.Broadcast(point[2]), s = T.Broadcast(point[3]);
                T t = T.Broadcast(point[4]), u = T.Broadcast(point[5]), v = T.Broadcast(point[6]), w = T.Broadcast(point[7]);

                // In one loop the chain of steps is so long that the processor cannot overlap its rounds.
                for (nint at = 0; at < count; at += T.Count, rows = ref Unsafe.Add(ref rows, Rows * T.Count))
                {
                    T square = Pair(p, q, ref rows, 0) + Pair(r, s, ref rows, 2) + (Pair(t, u, ref rows, 4) + Pair(v, w, ref rows, 6));
                    T.Sqrt(square).Store(ref distances, at);
                }

                for (nint at = 0; at < count; at += T.Count, rows = ref Unsafe.Add(ref rows, Rows * T.Count))
                {
                    T correlation = Matern32Shape.At(T.Load(in distances, at), 0, out _);
                    T.AddProduct(ref a, correlation, in rows, 0);
                    T.AddProduct(ref b, correlation, in rows, T.Count);
                    T.AddProduct(ref c, correlation, in rows, 2 * T.Count);
                    T.AddProduct(ref d, correlation, in rows, 3 * T.Count);
                    T.AddProduct(ref e, correlation, in rows, 4 * T.Count);
                    T.AddProduct(ref f, correlation, in rows, 5 * T.Count);
                    T.AddProduct(ref g, correlation, in rows, 6 * T.Count);
                    T.AddProduct(ref h, correlation, in rows, 7 * T.Count);
                }

                point = point[ProjectedField.Dimensions..];
            }

            (drives[7], drives[6], drives[5], drives[4]) = (Sum(h), Sum(g), Sum(f), Sum(e));
            (drives[3], drives[2], drives[1], drives[0]) = (Sum(d), Sum(c), Sum(b), Sum(a) + point[0]);
        }

        [MethodImpl(Simd.Inline)]
        private static T Pair<T>(T first, T second, ref float rows, nint axis)
            where T : struct, ISimdSingle<T>
        {
            T x = T.Subtract(first, in rows, axis * T.Count), y = T.Subtract(second, in rows, (axis + 1) * T.Count);
            return T.MultiplyAdd(x, x, y * y);
        }
    }
}
