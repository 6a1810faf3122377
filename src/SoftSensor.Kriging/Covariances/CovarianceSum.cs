using System.Collections.Immutable;

namespace SoftSensor.Kriging;

internal sealed class CovarianceSum(ImmutableArray<Covariance> terms) : Covariance
{
    public override ImmutableArray<Parameter> Parameters { get; } = [.. terms.SelectMany(term => term.Parameters)];

    public override ImmutableArray<Covariance> Terms => terms;

    internal override int RequiredTrendDegree => terms.Max(term => term.RequiredTrendDegree);

    internal override Covariance WithParameters(ReadOnlySpan<Parameter> parameters)
    {
        var changed = new List<Covariance>(terms.Length);
        foreach (Covariance term in terms)
        {
            changed.Add(term.WithParameters(parameters[..term.Parameters.Length]));
            parameters = parameters[term.Parameters.Length..];
        }

        return new CovarianceSum([.. changed]);
    }

    internal override Covariance? WithoutNugget() =>
        terms.Select(term => term.WithoutNugget()).OfType<Covariance>().ToArray() is { Length: > 0 } rest ? Sum(rest) : null;

    internal override void CheckDimension(int dimension)
    {
        foreach (Covariance term in terms)
        {
            term.CheckDimension(dimension);
        }
    }

    internal override double VarianceAt(ReadOnlySpan<double> point)
    {
        double sum = 0;
        foreach (Covariance term in terms)
        {
            sum += term.VarianceAt(point);
        }

        return sum;
    }

    internal override void AddRow(ReadOnlySpan<double> point, PointSet points, Span<double> row)
    {
        foreach (Covariance term in terms)
        {
            term.AddRow(point, points, row);
        }
    }

    internal override void AddGradient(ReadOnlySpan<double> point, PointSet points, ReadOnlySpan<double> weights, Span<double> gradient)
    {
        foreach (Covariance term in terms)
        {
            term.AddGradient(point, points, weights, gradient[..term.Parameters.Length]);
            gradient = gradient[term.Parameters.Length..];
        }
    }
}
