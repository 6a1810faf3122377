using System.Buffers;
using System.Collections.Immutable;
using System.Numerics.Tensors;

namespace SoftSensor.Kriging;

/// <summary>
/// f(p) f(q) K(p, q), where the shape f is one coordinate of the points. K should be <see cref="CovarianceTerm.On"/> the others, and a
/// generalised K needs the trend <see cref="Trend.Times"/> the same coordinate.
/// </summary>
internal sealed class ShapedCovariance(Covariance inner, int shapeInput) : Covariance
{
    public Covariance Inner => inner;

    public int ShapeInput => shapeInput;

    public override ImmutableArray<Parameter> Parameters => inner.Parameters;

    internal override int RequiredTrendDegree => inner.RequiredTrendDegree;

    internal override Covariance WithParameters(ReadOnlySpan<Parameter> parameters) => new ShapedCovariance(inner.WithParameters(parameters), shapeInput);

    internal override Covariance? WithoutNugget() => inner.WithoutNugget() is { } rest ? new ShapedCovariance(rest, shapeInput) : null;

    internal override void CheckDimension(int dimension)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(shapeInput, dimension);
        inner.CheckDimension(dimension);
    }

    internal override double VarianceAt(ReadOnlySpan<double> point) => point[shapeInput] * point[shapeInput] * inner.VarianceAt(point);

    internal override void AddRow(ReadOnlySpan<double> point, PointSet points, Span<double> row)
    {
        double[] rented = ArrayPool<double>.Shared.Rent(row.Length);
        Span<double> plain = rented.AsSpan(0, row.Length);
        plain.Clear();
        inner.AddRow(point, points, plain);
        TensorPrimitives.Multiply(plain, Shapes(points, row.Length), plain);
        TensorPrimitives.MultiplyAdd(plain, point[shapeInput], row, row);
        ArrayPool<double>.Shared.Return(rented);
    }

    internal override void AddGradient(ReadOnlySpan<double> point, PointSet points, ReadOnlySpan<double> weights, Span<double> gradient)
    {
        double[] rented = ArrayPool<double>.Shared.Rent(weights.Length);
        Span<double> shaped = rented.AsSpan(0, weights.Length);
        TensorPrimitives.Multiply(weights, Shapes(points, weights.Length), shaped);
        TensorPrimitives.Multiply(shaped, point[shapeInput], shaped);
        inner.AddGradient(point, points, shaped, gradient);
        ArrayPool<double>.Shared.Return(rented);
    }

    private ReadOnlySpan<double> Shapes(PointSet points, int length) => points.PaddedColumns.Slice(shapeInput * points.Stride, length);
}
