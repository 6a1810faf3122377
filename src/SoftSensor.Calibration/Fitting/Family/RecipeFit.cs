using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Fitting;

/// <summary>Fits one output with a <see cref="KrigingRecipe"/>.</summary>
internal sealed class RecipeFit(KrigingRecipe recipe, OutputData data, FitJob job)
{
    private const int MostParameterRows = 800;
    private const int MostRowsForRestarts = 300;

    private EstimationOptions Options => new()
    {
        Likelihood = recipe.Estimation == EstimationKind.Ml ? LikelihoodKind.Maximum : LikelihoodKind.Restricted,
        Tolerance = 1e-3,
        Progress = job,
    };

    public Solution Solve()
    {
        CheckRecipe();
        Observations all = data.Scaled(), sample = job.Sample(all, MostParameterRows);
        var builder = new RecipeModel(recipe, data, sample.Points);
        KrigingModel start = builder.Start();
        int tuned = start.Parameters.Count(parameter => parameter.IsEstimated);
        if (recipe.Cokriged.Count > 0)
        {
            return CokrigingFit.Solve(start, data, Options, job) with { TunedParameters = tuned, Warnings = builder.Warnings };
        }

        KrigingModel model = tuned == 0 ? start : recipe.Estimation == EstimationKind.Wls ? ByVariogram(start, builder.Terms, sample) : ByLikelihood(builder, sample);
        return new Solution(Posterior.Of(model, all, job), builder.Names.Describe(model)) { TunedParameters = tuned, Warnings = builder.Warnings };
    }

    private static void Refuse(bool condition, string problem)
    {
        if (condition)
        {
            throw new InvalidInputException(problem);
        }
    }

    private void CheckRecipe()
    {
        bool cokriging = recipe.Cokriged.Count > 0, byVariogram = recipe.Estimation == EstimationKind.Wls;
        Refuse(recipe.Mean is not null && (recipe.TrendDegree is not null || recipe.Drifts.Count > 0 || cokriging), "--mean says that the mean is known, so it cannot go with a trend, --drift or --cokrige.");
        Refuse(byVariogram && recipe.Distance == DistanceKind.PerInput, "A variogram has one range for all inputs, so --estimate wls needs --distance scaled or raw.");
        Refuse(cokriging && (byVariogram || recipe.Block.Count > 0), "--cokrige cannot go with --estimate wls or --block.");
        _ = BlockOffsets.Of(recipe.Block, data);
    }

    // The likelihood often has a second peak at short ranges, and a small table can afford to look.
    private KrigingModel ByLikelihood(RecipeModel builder, Observations sample) =>
        (sample.Count <= MostRowsForRestarts ? new[] { 1, 0.3 } : [1])
        .Select(reach => ParameterEstimation.Estimate(builder.Start(reach), sample, Options, job.Cancellation))
        .MaxBy(result => Math.Round(result.LogLikelihood, 2))!.Model;

    /// <summary>A variogram sees noise as a nugget, so the noise is fitted as one.</summary>
    private KrigingModel ByVariogram(KrigingModel start, TrendChoice trend, Observations sample)
    {
        CovarianceTerm[] terms = [.. start.Covariance.Terms.Cast<CovarianceTerm>()];
        Refuse(
            start.Noise.IsEstimated && terms.Any(term => term is { Family: CovarianceFamily.Nugget, Variance.IsEstimated: true }),
            "A variogram cannot tell the nugget from the noise of repeated points. --fix one of them, or leave the nugget out.");
        PointSet places = PointSet.FromColumns([.. Enumerable.Range(0, terms[0].InputCount(sample.Points.Dimension)).Select(slot => sample.Points.Column(terms[0].InputAt(slot)).ToArray())]);
        var variogram = Variogram.Estimate(new Observations(places, trend.Residuals(sample.Values)), Variogram.EqualBins(places), cancellation: job.Cancellation);
        return start.WithParameters(variogram.Fit(start.Covariance + Covariance.Nugget(start.Noise)).Covariance.Parameters.AsSpan());
    }
}
