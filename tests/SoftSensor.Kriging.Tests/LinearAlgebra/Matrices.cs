using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Kriging.Tests.LinearAlgebra;

/// <summary>Seeded matrices, and plain loops to check the fast ones against.</summary>
internal static class Matrices
{
    /// <summary>The padding is NaN, so that a loop which reads it spoils its result.</summary>
    public static Matrix Random(int rows, int columns, int seed)
    {
        var random = new Random(seed);
        var matrix = new Matrix(rows, columns);
        for (int row = 0; row < rows; row++)
        {
            matrix.PaddedRow(row).Fill(double.NaN);
            foreach (ref double cell in matrix.Row(row))
            {
                cell = random.NextDouble() - 0.5;
            }
        }

        return matrix;
    }

    public static Matrix PositiveDefinite(int size)
    {
        Matrix root = Random(size, 20, size), a = PlainProduct(root, root.Transposed);
        for (int i = 0; i < size; i++)
        {
            a[i, i] += 1;
        }

        return a;
    }

    public static Matrix PlainProduct(Block a, Block b)
    {
        var product = new Matrix(a.Rows, b.Columns);
        for (int row = 0; row < a.Rows; row++)
        {
            for (int k = 0; k < a.Columns; k++)
            {
                double factor = a[row, k];
                for (int column = 0; column < b.Columns; column++)
                {
                    product[row, column] += factor * b[k, column];
                }
            }
        }

        return product;
    }

    public static void AssertClose(Block expected, Block actual, double tolerance = 1e-11)
    {
        Assert.Equal((expected.Rows, expected.Columns), (actual.Rows, actual.Columns));
        double worst = 0;
        for (int row = 0; row < expected.Rows; row++)
        {
            for (int column = 0; column < expected.Columns; column++)
            {
                worst = Math.Max(worst, Math.Abs(expected[row, column] - actual[row, column]));
            }
        }

        Assert.True(worst <= tolerance, $"The matrices differ by {worst}.");
    }
}
