using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Drift;

/// <summary>
/// What one <see cref="DriftKind"/> expects after the newest residual, at its operating point. The covariances of any later time with
/// the residuals are a sum of three fixed vectors, so three solutions serve every age.
/// </summary>
internal sealed class Forecast
{
    private const int Terms = 3;

    private readonly double prior;
    private readonly double[] means = new double[Terms];
    private readonly double[] explained = new double[Terms * Terms];

    /// <param name="kind">The kind.</param>
    /// <param name="factor">The Cholesky factor of the residuals' covariances.</param>
    /// <param name="weights">The residuals, divided by those covariances.</param>
    /// <param name="lasting">Each residual's covariance with the newest, in level and pattern.</param>
    /// <param name="ages">Each residual's age.</param>
    public Forecast(DriftKind kind, Matrix factor, double[] weights, double[] lasting, double[] ages)
    {
        (Kind, prior) = (kind, lasting[^1] + 1);
        double[][] terms = kind.Fading == 0 ? [lasting] :
        [
            lasting,
            [.. ages.Select(age => kind.Fading * DriftKind.Correlation(kind.Distance(age)))],
            [.. ages.Select(age => kind.Fading * Math.Exp(-kind.Distance(age)))],
        ];
        for (int row = 0; row < terms.Length; row++)
        {
            double[] solved = [.. terms[row]];
            Cholesky.Solve(factor, solved);
            means[row] = Spans.Dot(terms[row], weights);
            for (int column = 0; column < terms.Length; column++)
            {
                explained[(row * Terms) + column] = Spans.Dot(terms[column], solved);
            }
        }
    }

    public DriftKind Kind { get; }

    /// <summary>The fading part's recent mean. It counts as level, so that it stays when the references stop.</summary>
    public required double FadingMean { get; init; }

    /// <summary>The fading part less that mean, the whole expected residual, and the variance of a measurement around it.</summary>
    public (double Offset, double Whole, double Variance) At(double age)
    {
        double distance = Kind.Fading == 0 ? 0 : Kind.Distance(age), decay = Math.Exp(-distance), variance = prior;
        ReadOnlySpan<double> shares = [1, decay, distance * decay];
        for (int cell = 0; cell < explained.Length; cell++)
        {
            variance -= shares[cell / Terms] * shares[cell % Terms] * explained[cell];
        }

        double fading = (shares[1] * means[1]) + (shares[2] * means[2]);
        return (fading - FadingMean, means[0] + fading, Math.Max(0, variance));
    }
}
