using SoftSensor.Kriging.LinearAlgebra;
using static SoftSensor.Kriging.Tests.LinearAlgebra.Matrices;

namespace SoftSensor.Kriging.Tests.LinearAlgebra;

[Trait("Category", "Simd")]
public class ProductsTests
{
    [Theory]
    [InlineData(0, 3, 2)]
    [InlineData(3, 0, 2)]
    [InlineData(1, 1, 1)]
    [InlineData(6, 5, 16)]
    [InlineData(13, 300, 35)]
    [InlineData(301, 270, 203)]
    public void A_product_matches_the_plain_loop_however_its_factors_are_stored(int rows, int depth, int columns)
    {
        Matrix a = Random(rows, depth, 1), b = Random(depth, columns, 2), expected = PlainProduct(a, b);

        AssertClose(expected, Products.Multiply(a, b));
        AssertClose(expected, Products.Multiply(a.Transpose().Transposed, b.Transpose().Transposed));
    }

    [Fact]
    public void A_product_into_a_block_leaves_the_cells_around_it_alone()
    {
        Matrix a = Random(7, 9, 1), b = Random(9, 19, 2), c = Random(12, 30, 3), expected = c.Clone(), product = PlainProduct(a, b);
        for (int row = 0; row < 7; row++)
        {
            Spans.AddScaled(product.Row(row), -2, expected.Row(row + 2)[3..]);
        }

        Products.MultiplyAdd(a, b, c.Block(2, 3, 7, 19), -2);

        AssertClose(expected, c);
    }

    [Theory]
    [InlineData(50)]
    [InlineData(410)]
    public void The_lower_triangle_alone_determines_a_symmetric_product(int size)
    {
        Matrix a = Random(size, 100, 1), c = new(size, size);

        Products.MultiplyAdd(a, a.Transposed, c, lowerOnly: true);
        c.MirrorLower();

        AssertClose(PlainProduct(a, a.Transposed), c);
    }

    [Fact]
    public void Products_with_a_vector_match_the_plain_loop()
    {
        Matrix a = Random(21, 37, 1), x = Random(1, 37, 2);

        Matrix y = Matrix.FromRows([a.Times(x.Row(0))]);
        Matrix z = Matrix.FromRows([a.TransposeTimes(y.Row(0))]);

        AssertClose(PlainProduct(x, a.Transposed), y);
        AssertClose(PlainProduct(y, a), z);
    }

    [Fact]
    public void Shapes_that_disagree_are_refused() =>
        Assert.Throws<ArgumentException>(() => Products.Multiply(new Matrix(2, 3), new Matrix(4, 2)));

    [Fact]
    public void Shared_work_rethrows_the_first_failure_as_it_was_thrown()
    {
        var failure = Assert.Throws<KrigingException>(() => Cores.For(8, index => throw new KrigingException($"piece {index}")));

        Assert.Equal("piece 0", failure.Message);
    }
}
