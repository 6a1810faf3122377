using SoftSensor.Calibration.Validation;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Scoring;

/// <summary>Puts in words what a compact model saves, and what it gives up.</summary>
internal static class CompactTrade
{
    /// <summary>Nothing for a fit that was not asked to be compact.</summary>
    public static IEnumerable<string> Of(OutputFit fit)
    {
        if (fit.Full is not { } full)
        {
            return [];
        }

        (Scores now, Scores before) = (fit.Scores, full.Scores);
        string estimate = Compare("estimate", Mean(fit.Model), Mean(full.Model));
        string interval = Compare("interval", Variance(fit.Model), Variance(full.Model));
        string cost = $" On rows left out, the RMSE goes from {Figures.Round(before.Rmse)} to {Figures.Round(now.Rmse)}, "
            + $"the coverage from {Figures.Percent(before.Coverage)} to {Figures.Percent(now.Coverage)}, "
            + $"and the interval's mean width from {Figures.Round(before.MeanWidth)} to {Figures.Round(now.MeanWidth)}.";
        return [$"the {estimate}. The {interval}.{(fit.Model.Main == full.Model.Main && now == before ? "" : cost)}"];
    }

    private static string Compare(string part, string now, string before) =>
        now == before ? $"{part} keeps its {now}, since no smaller one came near" : $"{part} takes {now} in place of {before}";

    private static string Variance(OutputModel model) => $"{model.Main!.Value.Observations.Count} points";

    private static string Mean(OutputModel model)
    {
        int terms = (model.MainSurface?.Covariance ?? model.Main!.Value.Model.Covariance).Terms.Length
            + model.Others.Sum(other => other.Covariance.Terms.Length);
        int points = model.MainSurface?.Points.Count ?? model.Main!.Value.Observations.Count;
        return $"{terms} covariance term{(terms == 1 ? "" : "s")} on {points} points";
    }
}
