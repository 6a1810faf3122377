using SoftSensor.Kriging;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Scoring;

/// <summary>Sets an interval's multiple of the standard deviation, from the multiple that each row needed when left out.</summary>
internal static class IntervalCalibration
{
    private const double Coverage = 0.95;
    private const double MaxZ = 64;
    private const int Halvings = 24;

    // A short table has few rows in its tails, so its quantile is averaged with the normal one, which counts as this many rows.
    private const double PriorRows = 100;

    // The parameters were tuned with each row in. Measured on resplits, new rows need this much more for each parameter per row.
    private const double Optimism = 0.5;

    // Student's t exceeds the normal quantile by about this share for each row.
    private const double SmallSample = 1.5;

    /// <summary>The least multiple at which the interval holds a measurement, or NaN for a row that cannot be left out.</summary>
    public static double RequiredZ(EstimateCombiner combiner, MemberPredictions predictions, double measured)
    {
        if (!double.IsFinite(predictions.Main + predictions.Variance + predictions.Others))
        {
            return double.NaN;
        }

        (double tooShort, double enough) = (0, MaxZ);
        for (int step = 0; step < Halvings; step++)
        {
            double z = (tooShort + enough) / 2;
            Estimate estimate = combiner.Scaled(predictions, z);
            (tooShort, enough) = measured >= estimate.Low && measured <= estimate.High ? (tooShort, z) : (z, enough);
        }

        return enough;
    }

    /// <summary>
    /// How many standard deviations an interval must span. Repeats count as one, so there may be fewer visits than rows.
    /// </summary>
    public static double ZMultiplier(double[] requiredZ, int visits, double tunedParameters)
    {
        double[] known = [.. requiredZ.Where(double.IsFinite)];
        if (known.Length == 0)
        {
            return Interval.Z95;
        }

        double rows = Math.Min(visits, known.Length);
        double observed = Order.Quantile(known, Math.Min(1, Coverage * (rows + 1) / rows));
        double pooled = ((rows * observed) + (PriorRows * Interval.Z95)) / (rows + PriorRows);
        return pooled * (1 + ((SmallSample + (Optimism * tunedParameters)) / rows));
    }
}
