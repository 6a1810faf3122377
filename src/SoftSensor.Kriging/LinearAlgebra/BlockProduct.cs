using System.Runtime.CompilerServices;

namespace SoftSensor.Kriging.LinearAlgebra;

/// <summary>
/// c += scale * a * b on one thread. A panel of b is packed to stay in the level-2 cache, and c is built in tiles of six
/// rows by two vectors, whose twelve sums fit the sixteen registers of the narrowest processor.
/// Row r needs only the columns up to r + <paramref name="diagonal"/>.
/// </summary>
internal readonly unsafe struct BlockProduct(Block a, Block b, Block c, double scale, int diagonal) : ISimdLoop
{
    public const int TileRows = 6;
    public const int PanelColumns = 192;
    private const int PanelDepth = 256;

    [ThreadStatic]
    private static Matrix? panel;

    [MethodImpl(Simd.Hot)]
    [SkipLocalsInit]
    public void Run<TVector>()
        where TVector : struct, ISimd<TVector>
    {
        int tileColumns = 2 * TVector.Count;
        Matrix packed = panel ??= new Matrix(PanelDepth * PanelColumns / Simd.MaxCount, Simd.MaxCount);
        double* edge = stackalloc double[TileRows * tileColumns];
        int neededColumns = Math.Min(c.Columns, c.Rows + diagonal);
        fixed (double* left = &a[0, 0], right = &packed[0, 0], result = &c[0, 0])
        {
            for (int firstColumn = 0; firstColumn < neededColumns; firstColumn += PanelColumns)
            {
                int columns = Math.Min(PanelColumns, neededColumns - firstColumn);
                for (int first = 0; first < a.Columns; first += PanelDepth)
                {
                    int depth = Math.Min(PanelDepth, a.Columns - first);
                    Pack<TVector>(b.Slice(first, firstColumn, depth, columns), right);
                    for (int row = 0; row < c.Rows; row += TileRows)
                    {
                        int rows = Math.Min(TileRows, c.Rows - row);
                        int end = Math.Min(columns, row + rows + diagonal - firstColumn);
                        double* strip = left + ((nint)row * a.RowStep) + ((nint)first * a.ColumnStep);
                        for (int column = 0; column < end; column += tileColumns)
                        {
                            double* tile = result + ((nint)row * c.RowStep) + firstColumn + column;
                            if (rows == TileRows && column + tileColumns <= columns)
                            {
                                AddTile<TVector>(strip, rows, right + (column * depth), depth, tile, c.RowStep);
                                continue;
                            }

                            int width = Math.Min(tileColumns, columns - column);
                            new Span<double>(edge, TileRows * tileColumns).Clear();
                            CopyTile(tile, c.RowStep, edge, tileColumns, rows, width);
                            AddTile<TVector>(strip, rows, right + (column * depth), depth, edge, tileColumns);
                            CopyTile(edge, tileColumns, tile, c.RowStep, rows, width);
                        }
                    }
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void CopyTile(double* from, nint fromStep, double* to, nint toStep, int rows, int columns)
    {
        for (; rows > 0; rows--, from += fromStep, to += toStep)
        {
            new Span<double>(from, columns).CopyTo(new Span<double>(to, columns));
        }
    }

    /// <summary>Lays the source out in strips two vectors wide, the last one padded with zeros.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Pack<TVector>(Block source, double* packed)
        where TVector : struct, ISimd<TVector>
    {
        int tileColumns = 2 * TVector.Count;
        fixed (double* cells = &source[0, 0])
        {
            for (int first = 0; first < source.Columns; first += tileColumns, packed += tileColumns * source.Rows)
            {
                int width = Math.Min(tileColumns, source.Columns - first);
                double* from = cells + ((nint)first * source.ColumnStep);
                if (source.ColumnStep != 1 || width < tileColumns)
                {
                    new Span<double>(packed, width < tileColumns ? tileColumns * source.Rows : 0).Clear();
                    Block.Copy(from, source.ColumnStep, source.RowStep, packed, 1, tileColumns, width, source.Rows);
                    continue;
                }

                for (double* to = packed, end = to + (tileColumns * source.Rows); to < end; to += tileColumns, from += source.RowStep)
                {
                    TVector.Load(in *from).Store(ref *to);
                    TVector.Load(in *from, TVector.Count).Store(ref *to, TVector.Count);
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Accumulate<TVector>(double factor, TVector low, TVector high, ref TVector lowSum, ref TVector highSum)
        where TVector : struct, ISimd<TVector>
    {
        TVector spread = TVector.Create(factor);
        TVector.AddProduct(ref lowSum, spread, low);
        TVector.AddProduct(ref highSum, spread, high);
    }

    [MethodImpl(Simd.Inline)]
    private static void AddRow<TVector>(double* row, TVector factor, TVector low, TVector high)
        where TVector : struct, ISimd<TVector>
    {
        TVector.MultiplyAdd(factor, low, TVector.Load(in *row)).Store(ref *row);
        TVector.MultiplyAdd(factor, high, TVector.Load(in *row, TVector.Count)).Store(ref *row, TVector.Count);
    }

    [MethodImpl(Simd.Hot)]
    private void AddTile<TVector>(double* strip, int rows, double* packed, int depth, double* tile, nint tileStep)
        where TVector : struct, ISimd<TVector>
    {
        // Rows past the end repeat the last one, and their sums are thrown away.
        nint down = a.RowStep, along = a.ColumnStep, last = rows - 1;
        nint row1 = Math.Min(1, last) * down, row2 = Math.Min(2, last) * down, row3 = Math.Min(3, last) * down;
        nint row4 = Math.Min(4, last) * down, row5 = last * down;
        TVector low0 = TVector.Zero, low1 = low0, low2 = low0, low3 = low0, low4 = low0, low5 = low0;
        TVector high0 = low0, high1 = low0, high2 = low0, high3 = low0, high4 = low0, high5 = low0;
        for (; depth > 0; depth--, strip += along, packed += 2 * TVector.Count)
        {
            TVector low = TVector.Load(in *packed), high = TVector.Load(in *packed, TVector.Count);
            Accumulate(strip[0], low, high, ref low0, ref high0);
            Accumulate(strip[row1], low, high, ref low1, ref high1);
            Accumulate(strip[row2], low, high, ref low2, ref high2);
            Accumulate(strip[row3], low, high, ref low3, ref high3);
            Accumulate(strip[row4], low, high, ref low4, ref high4);
            Accumulate(strip[row5], low, high, ref low5, ref high5);
        }

        TVector factor = TVector.Create(scale);
        AddRow(tile, factor, low0, high0);
        AddRow(tile + tileStep, factor, low1, high1);
        AddRow(tile + (2 * tileStep), factor, low2, high2);
        AddRow(tile + (3 * tileStep), factor, low3, high3);
        AddRow(tile + (4 * tileStep), factor, low4, high4);
        AddRow(tile + (5 * tileStep), factor, low5, high5);
    }
}
