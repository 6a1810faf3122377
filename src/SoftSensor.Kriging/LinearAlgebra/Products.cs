namespace SoftSensor.Kriging.LinearAlgebra;

/// <summary>Matrix products. Each cell is summed in a fixed order, so results do not depend on the threads.</summary>
internal static class Products
{
    private const int SharedRows = 576;

    public static Matrix Multiply(Block a, Block b)
    {
        var product = new Matrix(a.Rows, b.Columns);
        MultiplyAdd(a, b, product);
        return product;
    }

    /// <summary>
    /// c += scale * a * b, where c is not transposed and overlaps neither. With <paramref name="lowerOnly"/>, the cells
    /// above the diagonal may or may not be updated.
    /// </summary>
    public static void MultiplyAdd(Block a, Block b, Block c, double scale = 1, bool lowerOnly = false)
    {
        Block.Require(a.Rows == c.Rows && b.Columns == c.Columns && a.Columns == b.Rows && c.ColumnStep == 1);
        if (Cores.WouldShare(2, 2L * c.Rows * c.Columns * a.Columns))
        {
            Share(a, b, c, scale, lowerOnly);
            return;
        }

        var product = new BlockProduct(a, b, c, scale, lowerOnly ? 0 : c.Columns);
        Simd.Run(ref product);
    }

    /// <summary>a * x.</summary>
    public static double[] Times(this Matrix a, ReadOnlySpan<double> x)
    {
        double[] product = new double[a.Rows];
        for (int row = 0; row < a.Rows; row++)
        {
            product[row] = Spans.Dot(a.Row(row), x);
        }

        return product;
    }

    /// <summary>a' * x.</summary>
    public static double[] TransposeTimes(this Matrix a, ReadOnlySpan<double> x)
    {
        double[] product = new double[a.Columns];
        for (int row = 0; row < a.Rows; row++)
        {
            Spans.AddScaled(a.Row(row), x[row], product);
        }

        return product;
    }

    private static void Share(Block a, Block b, Block c, double scale, bool lowerOnly)
    {
        int height = Math.Min(SharedRows, Simd.RoundUp((c.Rows + 1) / 2, BlockProduct.TileRows));
        int down = (c.Rows + height - 1) / height;
        int across = (c.Columns + BlockProduct.PanelColumns - 1) / BlockProduct.PanelColumns;
        Cores.For(down * across, piece =>
        {
            int row = piece % down * height, column = piece / down * BlockProduct.PanelColumns;
            int rows = Math.Min(height, c.Rows - row), columns = Math.Min(BlockProduct.PanelColumns, c.Columns - column);
            var product = new BlockProduct(
                a.Slice(row, 0, rows, a.Columns),
                b.Slice(0, column, b.Rows, columns),
                c.Slice(row, column, rows, columns),
                scale,
                lowerOnly ? row - column : columns);
            Simd.Run(ref product);
        });
    }
}
