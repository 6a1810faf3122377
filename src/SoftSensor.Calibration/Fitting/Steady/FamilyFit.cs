using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Calibration.Fitting.Steady;

/// <summary>Fits one output with the model of some <see cref="KrigingOptions"/>.</summary>
internal static class FamilyFit
{
    private const int MaxParameterRows = 800;

    // The likelihood often has a second peak at short ranges, and a small table can afford to look.
    private const int MaxRowsForRestart = 300;
    private const double ShortStart = 0.3;

    // A gain in log-likelihood below this is no evidence.
    private const double Tolerance = 1e-3;

    public static Solution Solve(KrigingOptions kriging, OutputData data, FitJob job)
    {
        EstimationOptions options =
            new() { Likelihood = kriging.Likelihood ?? LikelihoodKind.Restricted, Tolerance = Tolerance, Progress = job };
        _ = BlockOffsets.Of(kriging.Block, data);
        Observations all = data.Scaled(), sample = job.Sample(all, MaxParameterRows);
        var builder = new FamilyModel(kriging, data, sample.Points);
        KrigingModel start = builder.Start();
        int tuned = start.Parameters.Count(parameter => parameter.IsEstimated);
        if (kriging.Cokriged.Count > 0)
        {
            return CokrigingFit.Solve(start, data, options, job) with { TunedParameters = tuned, Warnings = builder.Warnings };
        }

        EstimationResult? search = tuned == 0 || kriging.Likelihood is null ? null : ByLikelihood(builder, sample, options, job);
        KrigingModel model = search?.Model ?? (tuned == 0 ? start : ByVariogram(start, builder.Terms, sample, job));
        return new Solution(Posterior.Of(model, all, data.Groups, job), builder.Names.Describe(model))
        {
            Converged = search?.Converged ?? true,
            TunedParameters = tuned,
            Warnings = builder.Warnings,
        };
    }

    private static EstimationResult ByLikelihood(FamilyModel builder, Observations sample, EstimationOptions options, FitJob job)
    {
        double[] starts = sample.Count <= MaxRowsForRestart ? [1, ShortStart] : [1];
        return Cores.Map(starts.Length, at => ParameterEstimation.Estimate(builder.Start(starts[at]), sample, options, job.Cancellation))
            .MaxBy(result => Math.Round(result.LogLikelihood, 2))!;
    }

    /// <summary>A variogram sees noise as a nugget, so the noise is fitted as one.</summary>
    private static KrigingModel ByVariogram(KrigingModel start, TrendChoice trend, Observations sample, FitJob job)
    {
        CovarianceTerm[] terms = [.. start.Covariance.Terms.Cast<CovarianceTerm>()];
        Require.That(
            !start.Noise.IsEstimated || !terms.Any(term => term is { Family: CovarianceFamily.Nugget, Variance.IsEstimated: true }),
            "A variogram cannot tell the nugget from the noise of repeated points. " +
            "Hold one of them with KrigingOptions.Fixed, or leave the nugget out.");
        IEnumerable<int> coordinates = Enumerable.Range(0, terms[0].InputCount(sample.Points.Dimension)).Select(terms[0].InputAt);
        PointSet places = PointSet.FromColumns(sample.Points.Columns(coordinates));
        var residuals = new Observations(places, trend.Residuals(sample.Values));
        var variogram = Variogram.Estimate(residuals, Variogram.EqualBins(places), cancellation: job.Cancellation);
        return start.WithParameters(variogram.Fit(start.Covariance + Covariance.Nugget(start.Noise)).Covariance.Parameters.AsSpan());
    }
}
