using SoftSensor.Calibration.Fitting.Logs.Lagged;

namespace SoftSensor.Calibration.Fitting.Logs.Doubts;

/// <summary>
/// A model runs on what follows its log, where the plant has drifted further than it ever is from the rest of the log. How far the
/// folds' mean errors lie apart tells how fast it drifts.
/// </summary>
internal static class DriftAllowance
{
    // Under a random walk, a future about as long as the log adds this many times the variance of the folds' mean errors.
    private const double FutureOverFolds = 2;

    /// <summary>The factor by which errors on the folds held out must grow to stand for the future's.</summary>
    /// <param name="errors">The errors in order of time, each with its fold.</param>
    public static double Of(IReadOnlyList<(int Fold, double Error)> errors)
    {
        double beyondChance = errors.GroupBy(one => one.Fold, one => one.Error).Sum(fold =>
        {
            double mean = fold.Average();
            double[] around = [.. fold.Select(error => error - mean)];
            return (around.Length * mean * mean) - (around.Sum(error => error * error) / SerialErrors.IndependentCount(around));
        });
        double squares = errors.Sum(one => one.Error * one.Error);
        return squares > 0 ? Math.Sqrt(1 + (FutureOverFolds * Math.Max(0, beyondChance) / squares)) : 1;
    }

    /// <summary>The root of the mean squared error that is to be expected of the future.</summary>
    public static double Rmse(IReadOnlyList<(int Fold, double Error)> errors) =>
        Of(errors) * Math.Sqrt(errors.Average(one => one.Error * one.Error));
}
