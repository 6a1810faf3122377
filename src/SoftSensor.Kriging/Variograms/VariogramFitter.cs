using System.Collections.Immutable;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Kriging;

/// <summary>
/// Weighted least squares for a variogram. The model is linear in its variances, so for any ranges and exponents those are solved
/// exactly, and only the rest is searched: over a coarse scan first, because the objective often has several valleys.
/// </summary>
internal sealed class VariogramFitter
{
    private const int ScanSteps = 48;
    private const int MaxTerms = 6;

    private readonly Covariance original, start;
    private readonly SearchSpace space;
    private readonly PointSet distances;
    private readonly double[] rootWeights, target;

    public VariogramFitter(ImmutableArray<VariogramBin> bins, Covariance covariance)
    {
        CovarianceTerm[] terms = AlongOneAxis(covariance);
        KrigingException.ThrowIf(terms.Length > MaxTerms, $"A variogram fit takes at most {MaxTerms} terms.");
        (original, start) = (covariance, Covariance.Sum(terms));
        space = new SearchSpace([.. terms.SelectMany(term => term.Parameters.SetItem(0, term.Variance with { IsEstimated = false }))]);
        distances = PointSet.FromColumns([.. bins.Select(bin => bin.Distance)]);
        rootWeights = [.. bins.Select(bin => Math.Sqrt(bin.Pairs) / bin.Distance)];
        target = [.. bins.Zip(rootWeights, (bin, weight) => weight * bin.Semivariance)];
    }

    /// <summary>The terms of an isotropic covariance, as functions of one coordinate.</summary>
    public static CovarianceTerm[] AlongOneAxis(Covariance covariance) =>
    [
        .. covariance.Terms.Select(part => part is CovarianceTerm { LengthScales.Length: <= 1 } term
            ? term.On()
            : throw new KrigingException(
                "A variogram depends on distance alone, so each term of its model can have only one length scale.")),
    ];

    public VariogramFit Fit()
    {
        var options = new EstimationOptions { Tolerance = 1e-13 };
        (Covariance fitted, double[] misfit) = Solve(
            BoundedQuasiNewton.Minimise(Cost, Scan(), space.Lower, space.Upper, options, default).Position);
        Parameter[] parameters = [.. original.Parameters.Zip(fitted.Parameters, (given, found) => given with { Value = found.Value })];
        return new VariogramFit(original.WithParameters(parameters), Spans.Dot(misfit, misfit));
    }

    private double[] Scan()
    {
        double[] best = space.Start, lower = space.Lower, upper = space.Upper, unused = new double[space.Count];
        for (int pass = 0; pass < space.Count * space.Count; pass++)
        {
            int index = pass % space.Count;
            best = Enumerable.Range(0, ScanSteps + 1)
                .Select(step =>
                    (double[])[.. best[..index], double.Lerp(lower[index], upper[index], (double)step / ScanSteps), .. best[(index + 1)..]])
                .Prepend(best).MinBy(position => Cost(position, unused))!;
        }

        return best;
    }

    /// <summary>
    /// The logarithm of the objective, so that the tolerance holds in any unit. At their optimum the variances add nothing to the gradient.
    /// </summary>
    public double Cost(ReadOnlySpan<double> position, Span<double> gradient)
    {
        (Covariance covariance, double[] misfit) = Solve(position);
        double objective = Spans.Dot(misfit, misfit) + (1e-24 * Spans.Dot(target, target)) + double.Epsilon;
        double[] weights = new double[distances.Stride], byParameter = new double[covariance.Parameters.Length];
        for (int bin = 0; bin < misfit.Length; bin++)
        {
            weights[bin] = -2 * misfit[bin] * rootWeights[bin] / objective;
        }

        covariance.AddGradient([0], distances, weights, byParameter);
        return space.Cost(position, -Math.Log(objective), byParameter, gradient);
    }

    private (Covariance Covariance, double[] Misfit) Solve(ReadOnlySpan<double> position)
    {
        CovarianceTerm[] terms = [.. start.WithParameters(space.At(position)).Terms.Cast<CovarianceTerm>()];
        Matrix shapes = Matrix.FromRows([.. terms.Select(WeightedShape)]);
        double[] variances = BoxedLeastSquares.Solve(shapes, target, [.. start.Terms.Select(term => term.Parameters[0])]);
        return (Covariance.Sum(terms.Zip(variances, WithVariance)), BoxedLeastSquares.Misfit(shapes, target, variances));
    }

    private static Covariance WithVariance(CovarianceTerm term, double variance) =>
        term.WithParameters(term.Parameters.SetItem(0, variance).AsSpan());

    private double[] WeightedShape(CovarianceTerm term)
    {
        Covariance unit = WithVariance(term, 1);
        double[] row = new double[distances.Stride];
        unit.AddRow([0], distances, row);
        return [.. rootWeights.Select((weight, bin) => weight * (unit.VarianceAt([0]) - row[bin]))];
    }
}
