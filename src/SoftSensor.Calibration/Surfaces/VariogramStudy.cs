using SoftSensor.Calibration.Fitting.Options;
using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Surfaces;

/// <summary>A survey's experimental variograms, and the models fitted to one of them, best first.</summary>
internal sealed record VariogramStudy(
    Survey Survey, SpatialSettings Settings, Variogram Classical, Variogram Robust, IReadOnlyList<SpatialModel> Models, string[] Warnings)
{
    public const int MaxRows = 20_000;

    /// <summary>Up to here, kriging with every model to score it takes about a second.</summary>
    private const int MaxRowsToScore = 1500;
    private const double MinShare = 1e-8, LiftedShare = 0.05;
    private const int MinBins = 4;

    public static VariogramStudy Of(Survey survey, SpatialSettings settings, CancellationToken cancellation)
    {
        survey.RequireAtMost(MaxRows, "a variogram");
        CovarianceFamily[] families = [.. settings.OpenFamilies(survey.Inputs.Count)];
        Require.That(
            families.Length > 0,
            "No model suits these options. Only the power model has an --exponent; linear and power have no --range, known --mean or "
                + "plain likelihood; and spherical takes at most three inputs.");
        var residuals =
            new Observations(survey.Points, new TrendSurface(survey.Polynomial(settings.Degree), survey.Observations).Residuals.AsSpan());
        Observations data = settings.Degree == 0 ? survey.Observations : residuals;
        double[] edges = Variogram.EqualBins(survey.Points, settings.Bins, settings.Cutoff);
        var classical = Variogram.Estimate(data, edges, VariogramEstimator.Classical, cancellation);
        var robust = Variogram.Estimate(data, edges, VariogramEstimator.Robust, cancellation);
        Variogram fitted = settings.Estimator == VariogramEstimator.Robust ? robust : classical;
        double? repeatVariance = settings.Fixed(ParameterNames.Noise) is null ? RepeatVariance(survey) : null;
        SpatialModel[] models =
            [.. families.Select(family => Fit(survey, settings, fitted, family, repeatVariance)).OrderBy(model => model.Objective)];
        string?[] warnings =
        [
            repeatVariance is null ? null : "Some places are measured more than once, so the scatter at distance 0 is taken as "
                + "measurement noise. Set it with --noise.",
            classical.Bins.Length >= MinBins ? null : $"Only {classical.Bins.Length} bins hold pairs, too few to fit a model to with "
                + "confidence. Try other --bins or a longer --cutoff.",
        ];
        return new VariogramStudy(survey, settings, classical, robust, models, [.. warnings.OfType<string>()]);
    }

    /// <summary>The leave-one-out mean squared error of kriging with a model; NaN for a large table or a singular system.</summary>
    public double Error(SpatialModel model)
    {
        try
        {
            return Survey.Count > MaxRowsToScore
                ? double.NaN
                : Survey.MeanSquaredError(
                    new KrigingSystem(model.Model, Survey.Observations).LeaveOneOut().Select(prediction => prediction.Mean));
        }
        catch (KrigingException)
        {
            return double.NaN;
        }
    }

    /// <summary>The best model, with its parameters refined by likelihood if the settings ask for that.</summary>
    public SpatialModel Choose(CancellationToken cancellation)
    {
        if (Settings.Kriging.Likelihood is not { } kind)
        {
            return Models[0];
        }

        // On a logarithmic scale there is no slope to climb from a variance of nearly 0.
        KrigingModel fitted = Models[0].Model;
        KrigingModel lifted = fitted.WithParameters([.. fitted.Parameters.Select((parameter, index) =>
            parameter.IsEstimated && index < 2
                ? parameter with { Value = Math.Max(parameter.Value, LiftedShare * parameter.Lower / MinShare) }
                : parameter)]);
        return new SpatialModel(
            ParameterEstimation.Estimate(lifted, Survey.Observations, new() { Likelihood = kind }, cancellation).Model, double.NaN);
    }

    /// <summary>The pooled variance of the values at places that are measured more than once, if there are any.</summary>
    private static double? RepeatVariance(Survey survey)
    {
        double[][] places = [.. Enumerable.Range(0, survey.Count)
            .GroupBy(row => row, row => survey.Observations.Values[row], survey.Points.SamePlace).Select(place => place.ToArray())];
        return places.Length == survey.Count
            ? null
            : places.Sum(values => values.Average() is var mean ? values.Sum(value => (value - mean) * (value - mean)) : 0)
                / (survey.Count - places.Length);
    }

    private static Parameter Variance(double? given, double usual) =>
        given ?? Parameter.Estimated(usual, MinShare * usual, usual / MinShare);

    private static SpatialModel Fit(
        Survey survey, SpatialSettings settings, Variogram variogram, CovarianceFamily family, double? repeatVariance)
    {
        double reach = variogram.Bins[^1].Distance, level = survey.Variance;
        CovarianceTerm structure = family switch
        {
            CovarianceFamily.Linear => Covariance.Linear(Variance(settings.Fixed(ParameterNames.Sill), level / reach)),
            CovarianceFamily.Power => Covariance.Power(
                settings.Fixed(ParameterNames.Sill) ?? Parameter.Estimated(
                    level / reach, MinShare * level / Math.Max(1, reach * reach), level / MinShare / Math.Min(1, reach * reach)),
                settings.Fixed(ParameterNames.Exponent) ?? Parameter.Estimated(1, 0.05, 1.95)),
            _ => new CovarianceTerm(
                family,
                Variance(settings.Fixed(ParameterNames.Sill), level),
                [settings.Fixed(ParameterNames.Range) ?? Parameter.Estimated(reach / 3, variogram.Bins[0].Distance / 2, 10 * reach)]),
        };

        // A variogram cannot tell noise from a nugget, so the noise enters it as a second nugget that is known.
        double noise = settings.Fixed(ParameterNames.Noise) ?? (repeatVariance + (MinShare * level)) ?? 0;
        VariogramFit fit = variogram.Fit(
            Covariance.Nugget(Variance(settings.Fixed(ParameterNames.Nugget), level)) + structure + Covariance.Nugget(noise));
        Trend trend = settings.Kriging.Mean is double mean ? Trend.KnownMean(mean) : survey.Polynomial(settings.Degree);
        return new SpatialModel(new KrigingModel(Covariance.Sum(fit.Covariance.Terms[..2]), trend, noise), fit.Objective);
    }
}
