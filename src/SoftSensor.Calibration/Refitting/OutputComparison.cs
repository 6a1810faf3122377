using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SoftSensor.Calibration.Fitting.Logs.Lagged;
using SoftSensor.Calibration.Validation;

namespace SoftSensor.Calibration.Refitting;

/// <summary>How a new model of one output stands against the old. Those from <see cref="Worse"/> on refuse the whole model.</summary>
public enum RefitVerdict
{
    /// <summary>It errs less on the new rows, by more than chance.</summary>
    Better,

    /// <summary>The new rows show no difference worth having.</summary>
    NoBetter,

    /// <summary>There are too few new rows to tell.</summary>
    TooFewRows,

    /// <summary>It errs more on the new rows, by more than chance.</summary>
    Worse,

    /// <summary>It does much worse than the old one did in its own fit, as when the measurements are broken.</summary>
    Poor,
}

/// <summary>The old and the new model of one output, on the same rows, which neither has seen.</summary>
/// <param name="Output">The output.</param>
/// <param name="Before">The old model's scores.</param>
/// <param name="After">The new model's, with each row left out as in its fit.</param>
/// <param name="FormerRmse">What the old model scored in its own fit, or NaN.</param>
/// <param name="Verdict">What follows from them.</param>
public sealed record OutputComparison(Quantity Output, Scores Before, Scores After, double FormerRmse, RefitVerdict Verdict)
{
    private const int MinRows = 12;
    private const double Confidence = 0.99, LeastGain = 1.05, MaxGrowthOfError = 3, MinShareOfR2 = 0.5;

    /// <summary>Judges by the new rows, and by the scores of the <paramref name="whole"/> new fit and the former one.</summary>
    internal static OutputComparison Of(
        Quantity output, (double Measured, Estimate Old, Estimate New)[] rows, Scores whole, (double R2, double Rmse) former)
    {
        double[] measured = [.. rows.Select(row => row.Measured)];
        Scores before = Scores.Of(measured, [.. rows.Select(row => row.Old)]);
        Scores after = Scores.Of(measured, [.. rows.Select(row => row.New)]);

        // A stuck analyser is easy to estimate, so a small error is not enough: the model must explain something too.
        bool isPoor = double.MaxNumber(whole.Rmse, rows.Length < MinRows ? 0 : after.Rmse) > MaxGrowthOfError * former.Rmse
            || (former.R2 > 0 && !(whole.R2 >= MinShareOfR2 * former.R2));
        RefitVerdict verdict = isPoor ? RefitVerdict.Poor
            : rows.Length < MinRows ? RefitVerdict.TooFewRows
            : before.Rmse > LeastGain * after.Rmse && Beats([.. rows.Select(row => (row.Measured, row.New, row.Old))]) ? RefitVerdict.Better
            : after.Rmse > LeastGain * before.Rmse && Beats(rows) ? RefitVerdict.Worse
            : RefitVerdict.NoBetter;
        return new(output, before, after, former.Rmse, verdict);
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
