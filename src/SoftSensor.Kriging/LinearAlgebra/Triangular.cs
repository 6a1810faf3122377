using System.Runtime.CompilerServices;

namespace SoftSensor.Kriging.LinearAlgebra;

/// <summary>Solves and inverts with a lower triangular matrix l, whose upper triangle is never read.</summary>
internal static class Triangular
{
    /// <summary>Triangles up to this size are solved by substitution, and larger ones by halving.</summary>
    internal const int LeafSize = 24;

    /// <summary>b = l^-1 b.</summary>
    public static void Solve(Matrix l, Span<double> b)
    {
        for (int row = 0; row < l.Rows; row++)
        {
            b[row] = (b[row] - Spans.Dot(l.Row(row)[..row], b)) / l[row, row];
        }
    }

    /// <summary>b = l'^-1 b.</summary>
    public static void SolveTransposed(Matrix l, Span<double> b)
    {
        for (int row = l.Rows - 1; row >= 0; row--)
        {
            b[row] /= l[row, row];
            Spans.AddScaled(l.Row(row)[..row], -b[row], b);
        }
    }

    /// <summary>b = l^-1 b, for every column of b.</summary>
    public static void Solve(Block l, Block b)
    {
        Block.Require(l.Rows == l.Columns && l.Rows == b.Rows && b.ColumnStep == 1);
        int width = Math.Clamp(Simd.RoundUp((b.Columns + 1) / 2, 16), 16, BlockProduct.PanelColumns);
        int bands = (b.Columns + width - 1) / width;
        if (Cores.WouldShare(bands, (long)l.Rows * l.Rows * b.Columns))
        {
            Cores.For(bands, band => SolveByHalves(l, b.Slice(0, band * width, b.Rows, Math.Min(width, b.Columns - (band * width)))));
        }
        else
        {
            SolveByHalves(l, b);
        }
    }

    /// <summary>b = l'^-1 b, for every column of b. Read backwards, the transpose is a lower triangle too.</summary>
    public static void SolveTransposed(Block l, Block b) => Solve(l.UpsideDown.Transposed.UpsideDown, b.UpsideDown);

    /// <summary>Fills <paramref name="inverse"/>, which must be another matrix, with l^-1.</summary>
    public static void Invert(Matrix l, Matrix inverse) => SolveIdentity(l, inverse, Solve);

    /// <summary>
    /// Applies a solve to the identity, in bands of columns. Each band starts at the diagonal, since the rows above are
    /// zero and stay so, which saves two thirds of the work.
    /// </summary>
    internal static void SolveIdentity(Matrix l, Matrix result, Action<Block, Block> solve)
    {
        int size = l.Rows;
        Block.Require(result.Rows == size && result.Columns == size && result != l);
        int width = size < 600 ? Math.Max(LeafSize, 6 * Simd.Count) : 96;
        result.Clear();
        Cores.For(
            (size + width - 1) / width,
            band =>
            {
                int first = band * width, rows = size - first, columns = Math.Min(width, rows);
                for (int i = first; i < first + columns; i++)
                {
                    result[i, i] = 1;
                }

                solve(l.Block(first, first, rows, rows), result.Block(first, first, rows, columns));
            },
            (long)size * size * size / 2);
    }

    /// <summary>Where to split a triangle so that the parts end on whole tiles.</summary>
    internal static int Half(int size) => Simd.RoundUp(size / 2, size > 4 * LeafSize ? 2 * LeafSize : LeafSize);

    [MethodImpl(Simd.Hot)]
    internal static void SolveByHalves(Block l, Block b)
    {
        if (l.Rows <= LeafSize)
        {
            var substitution = new Substitution(l, b);
            Simd.Run(ref substitution);
            return;
        }

        int top = Half(l.Rows), bottom = l.Rows - top;
        Block solved = b.Slice(0, 0, top, b.Columns), rest = b.Slice(top, 0, bottom, b.Columns);
        SolveByHalves(l.Slice(0, 0, top, top), solved);
        Products.MultiplyAdd(l.Slice(top, 0, bottom, top), solved, rest, -1);
        SolveByHalves(l.Slice(top, top, bottom, bottom), rest);
    }

    private readonly unsafe struct Substitution(Block l, Block b) : ISimdLoop
    {
        public void Run<TVector>()
            where TVector : struct, ISimd<TVector> => From<SimdScalar>(From<TVector>(0));

        /// <summary>Solves the columns that fill whole vectors, three vectors at a time, and returns the first one left.</summary>
        [MethodImpl(Simd.Hot)]
        private int From<TVector>(int column)
            where TVector : struct, ISimd<TVector>
        {
            nint along = l.ColumnStep, down = b.RowStep;
            fixed (double* triangle = &l[0, 0], sides = &b[0, 0])
            {
                for (int vectors; (vectors = Math.Min(3, (b.Columns - column) / TVector.Count)) > 0; column += vectors * TVector.Count)
                {
                    // With fewer than three left, the spare sums repeat the last one.
                    nint second = Math.Min(1, vectors - 1) * TVector.Count, third = (vectors - 1) * TVector.Count;
                    for (int row = 0; row < l.Rows; row++)
                    {
                        double* factor = triangle + ((nint)row * l.RowStep), cells = sides + column;
                        TVector sum0 = TVector.Zero, sum1 = sum0, sum2 = sum0;
                        for (int left = row; left > 0; left--, factor += along, cells += down)
                        {
                            TVector spread = TVector.Create(*factor);
                            sum0 = TVector.MultiplyAdd(spread, TVector.Load(in *cells), sum0);
                            sum1 = TVector.MultiplyAdd(spread, TVector.Load(in *cells, second), sum1);
                            sum2 = TVector.MultiplyAdd(spread, TVector.Load(in *cells, third), sum2);
                        }

                        TVector reciprocal = TVector.Create(1 / *factor);
                        sum0 = (TVector.Load(in *cells) - sum0) * reciprocal;
                        sum1 = (TVector.Load(in *cells, second) - sum1) * reciprocal;
                        sum2 = (TVector.Load(in *cells, third) - sum2) * reciprocal;
                        sum0.Store(ref *cells);
                        sum1.Store(ref *cells, second);
                        sum2.Store(ref *cells, third);
                    }
                }
            }

            return column;
        }
    }
}
