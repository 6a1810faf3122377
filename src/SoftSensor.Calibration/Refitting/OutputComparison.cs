using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SoftSensor.Calibration.Fitting.Logs.Lagged;
using SoftSensor.Calibration.Validation;

namespace SoftSensor.Calibration.Refitting;

/// <summary>The old and the new model of one output, on the same rows, which neither has seen.</summary>
/// <param name="Output">The output.</param>
/// <param name="Before">The old model's scores.</param>
/// <param name="After">The new model's, with each row left out as in its fit.</param>
/// <param name="Verdict"><c>better</c>, <c>no_better</c>, <c>too_few_rows</c>, <c>worse</c> or <c>poor</c>.</param>
/// <param name="Reason">The verdict in words.</param>
public sealed record OutputComparison(Quantity Output, Scores Before, Scores After, string Verdict, string Reason)
{
    internal const string Better = "better", Worse = "worse", Poor = "poor";
    private const int MinRows = 12;
    private const double Confidence = 0.99, LeastGain = 1.05, MaxGrowthOfError = 3, MinShareOfR2 = 0.5, NearlyExactR2 = 0.999;

    /// <summary>Judges by the new rows, and by the scores of the <paramref name="whole"/> new fit and the former one.</summary>
    internal static OutputComparison Of(
        Quantity output, (double Measured, Estimate Old, Estimate New)[] rows, Scores whole, (double R2, double Rmse) former)
    {
        double[] measured = [.. rows.Select(row => row.Measured)];
        Scores before = Scores.Of(measured, [.. rows.Select(row => row.Old)]);
        Scores after = Scores.Of(measured, [.. rows.Select(row => row.New)]);

        // A stuck analyser is easy to estimate, so a small error is not enough: the model must explain something too.
        double error = Math.Max(whole.Rmse, rows.Length < MinRows ? 0 : after.Rmse);
        bool isPoor = (error > MaxGrowthOfError * former.Rmse && whole.R2 < NearlyExactR2)
            || (former.R2 > 0 && !(whole.R2 >= MinShareOfR2 * former.R2));
        bool isBetter = before.Rmse > LeastGain * after.Rmse && Beats([.. rows.Select(row => (row.Measured, row.New, row.Old))]);
        (string verdict, string reason) =
            isPoor ? (Poor, $"The new model does much worse than the old one did in its own fit (RMSE {Figures.Round(former.Rmse)}). "
                + "The measurements may be stuck, noisy or too few, or come from both before and after a change in the plant.")
            : rows.Length < MinRows ? ("too_few_rows", $"{rows.Length} measured rows are new, and a comparison needs at least {MinRows}.")
            : isBetter ? (Better, "The new model is better.")
            : after.Rmse > LeastGain * before.Rmse && Beats(rows) ? (Worse, "The new model is worse.")
            : ("no_better", "The new model is not significantly better.");
        return new(output, before, after, verdict, reason);
    }

    /// <summary>A paired t-test on the errors' sizes. Rows count for less where the winner's own errors follow each other.</summary>
    private static bool Beats((double Measured, Estimate Winner, Estimate Loser)[] rows)
    {
        double bias = rows.Average(row => row.Winner.Value - row.Measured);
        double count = SerialErrors.IndependentCount([.. rows.Select(row => row.Winner.Value - row.Measured - bias)]);
        double[] gains = [.. rows.Select(row => Math.Abs(row.Loser.Value - row.Measured) - Math.Abs(row.Winner.Value - row.Measured))];
        return gains.Mean() * Math.Sqrt(count) > StudentT.InvCDF(0, 1, Math.Max(1, count - 1), Confidence) * gains.StandardDeviation();
    }
}
