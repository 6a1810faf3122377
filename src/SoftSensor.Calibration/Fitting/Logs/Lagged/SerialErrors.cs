namespace SoftSensor.Calibration.Fitting.Logs.Lagged;

/// <summary>Neighbouring errors in a log are alike, so it is worth fewer than its rows.</summary>
internal static class SerialErrors
{
    /// <summary>How many independent errors would tell as much as these, which are in order of time.</summary>
    public static double IndependentCount(double[] errors)
    {
        // The correlation is summed until it first ends. Lags are taken further apart as they grow.
        double Correlation(int lag) => Kriging.LinearAlgebra.Spans.Dot(errors.AsSpan(lag), errors);
        (double total, double sum) = (Correlation(0), 0);
        for (int lag = 1, width = 1; lag < errors.Length && Correlation(lag) is > 0 and var product; lag += width, width = 1 + (lag / 8))
        {
            sum += width * product;
        }

        return total > 0 ? Math.Max(1, errors.Length / (1 + (2 * sum / total))) : Math.Max(1, errors.Length);
    }
}
