using SoftSensor.Kriging.LinearAlgebra;
using static SoftSensor.Kriging.Tests.LinearAlgebra.Matrices;

namespace SoftSensor.Kriging.Tests.LinearAlgebra;

[Trait("Category", "Simd")]
public class CholeskyTests
{
    public static TheoryData<int> Sizes => [0, 1, 2, 9, 24, 25, 49, 97, 267];

    [Theory]
    [MemberData(nameof(Sizes))]
    public void The_factor_multiplies_back_and_never_reads_the_upper_triangle(int size)
    {
        Matrix a = PositiveDefinite(size), l = a.Clone();
        for (int row = 0; row < size; row++)
        {
            l.PaddedRow(row)[(row + 1)..].Fill(double.NaN);
        }

        Assert.True(Cholesky.TryFactor(l));

        AssertClose(a, PlainProduct(l, l.Transposed));
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Inverses_multiply_to_the_identity(int size)
    {
        Matrix a = PositiveDefinite(size), l = Factor(a), inverse = Random(size, size, 1);

        Cholesky.Invert(l, inverse);
        AssertClose(Matrix.Identity(size), PlainProduct(a, inverse));

        Triangular.Invert(l, inverse);
        AssertClose(Matrix.Identity(size), PlainProduct(l, inverse));
    }

    [Theory]
    [InlineData(5, 1)]
    [InlineData(70, 43)]
    [InlineData(300, 401)]
    public void Solves_with_one_and_many_sides_agree_and_satisfy_the_system(int size, int sides)
    {
        Matrix a = PositiveDefinite(size), l = Factor(a), b = Random(size, sides, 1), x = Random(size, sides, 1);
        double[] last = b.Column(sides - 1);

        Cholesky.Solve(l, x);
        Cholesky.Solve(l, last);

        AssertClose(b, PlainProduct(a, x));
        AssertClose(x.Block(0, sides - 1, size, 1), Matrix.FromRows([last]).Transposed);
    }

    [Fact]
    public void The_log_determinant_is_that_of_the_matrix() =>
        Assert.Equal(Math.Log(8), Cholesky.LogDeterminant(Factor(Matrix.FromRows([[4, 2], [2, 3]]))), 1e-14);

    [Theory]
    [InlineData(-1)]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void A_matrix_that_is_not_positive_definite_names_its_row(double diagonal)
    {
        Matrix a = PositiveDefinite(80);
        a[61, 61] = diagonal;

        Assert.False(Cholesky.TryFactor(a, out int row));
        Assert.Equal(61, row);
    }

    [Theory]
    [InlineData(1e-12, true)]
    [InlineData(1e-8, false)]
    public void The_tolerance_is_relative_to_the_diagonal(double tolerance, bool passes) =>
        Assert.Equal(passes, Cholesky.TryFactor(Matrix.FromRows([[1e6, 1e6], [1e6, 1e6 + 1e-4]]), out _, tolerance));

    [Fact]
    public void One_thread_and_many_give_the_same_bits()
    {
        Matrix a = PositiveDefinite(701), shared = new(701, 701), alone = new(701, 701);

        Cholesky.Invert(Factor(a), shared);
        Cores.OnOneThread(() => Cholesky.Invert(Factor(a), alone));

        AssertClose(alone, shared, tolerance: 0);
        AssertClose(Matrix.Identity(701), Products.Multiply(a, shared));
    }

    private static Matrix Factor(Matrix a)
    {
        Matrix l = a.Clone();
        Assert.True(Cholesky.TryFactor(l));
        return l;
    }
}
