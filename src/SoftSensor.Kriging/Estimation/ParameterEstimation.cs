using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Kriging;

/// <summary>The outcome of estimation.</summary>
/// <param name="Model">The model with its estimated parameters moved to the best values found.</param>
/// <param name="LogLikelihood">The log-likelihood there, less the penalty of any priors.</param>
/// <param name="Evaluations">How many times the likelihood was computed.</param>
/// <param name="Converged">False if the search ran out of steps.</param>
public sealed record EstimationResult(KrigingModel Model, double LogLikelihood, int Evaluations, bool Converged);

/// <summary>Estimates a model's parameters by likelihood.</summary>
public static class ParameterEstimation
{
    /// <summary>Climbs from the parameters' present values to the nearest maximum within their bounds. Fixed parameters stay.</summary>
    /// <exception cref="KrigingException">
    /// The system cannot be solved at the start, or the trend leaves nothing to estimate from.
    /// </exception>
    public static EstimationResult Estimate(
        KrigingModel model, Observations observations, EstimationOptions? options = null, CancellationToken cancellation = default) =>
        EstimateJointly(model, [observations], options ?? new EstimationOptions(), cancellation);

    /// <summary>The same for independent realisations of one field at the same points, whose log-likelihoods add up.</summary>
    internal static EstimationResult EstimateJointly(
        KrigingModel model, Observations[] realisations, EstimationOptions options, CancellationToken cancellation = default)
    {
        Observations observations = realisations[0];
        var space = new SearchSpace(model.Parameters);
        KrigingException.ThrowIf(
            space.Count > 0 && observations.Count <= model.Trend.TermCount,
            $"The trend's {model.Trend.TermCount} terms leave nothing of {observations.Count} points to estimate a covariance from. "
                + "Lower its degree or add points.");
        Objective cost = NegativeLogPosterior(model, realisations, options.Likelihood);
        Minimum best = BoundedQuasiNewton.Minimise(cost, space.Start, space.Lower, space.Upper, options, cancellation);
        if (!double.IsFinite(best.Value))
        {
            // The system says best why it cannot be solved.
            _ = new KrigingSystem(model, observations);
            throw new KrigingException("The likelihood is not finite at the starting parameters. Start them nearer the scale of the data.");
        }

        return new EstimationResult(model.WithParameters(space.At(best.Position)), -best.Value, best.Evaluations, best.Converged);
    }

    /// <summary>What estimation minimises, over the <see cref="SearchSpace"/> of the model's parameters.</summary>
    internal static Objective NegativeLogPosterior(KrigingModel model, Observations[] realisations, LikelihoodKind kind)
    {
        var space = new SearchSpace(model.Parameters);
        var likelihood = new Likelihood(realisations[0].Points, model.Trend, kind);
        return (position, gradient) =>
        {
            KrigingModel moved = model.WithParameters(space.At(position));
            double[] ofOne = new double[model.Parameters.Length], byParameter = new double[ofOne.Length];
            double total = 0;
            foreach (Observations one in realisations)
            {
                total += likelihood.Evaluate(moved, one.Values.AsSpan(), one.NoiseScale.AsSpan(), ofOne);
                Spans.AddScaled(ofOne, 1, byParameter);
            }

            return space.Cost(position, total, byParameter, gradient);
        };
    }
}
