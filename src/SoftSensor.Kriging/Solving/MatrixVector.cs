using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Kriging;

/// <summary>Products with a vector that return a new array, for where clarity matters more than allocation.</summary>
internal static class MatrixVector
{
    public static double[] Times(this Matrix matrix, ReadOnlySpan<double> vector)
    {
        double[] product = new double[matrix.Rows];
        Products.Multiply(matrix, vector, product);
        return product;
    }

    public static double[] TransposeTimes(this Matrix matrix, ReadOnlySpan<double> vector)
    {
        double[] product = new double[matrix.Columns];
        Products.MultiplyTransposed(matrix, vector, product);
        return product;
    }
}
