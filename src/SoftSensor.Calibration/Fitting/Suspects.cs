using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Fitting;

/// <summary>Picks the rows to warn of.</summary>
internal static class Suspects
{
    private const double MedianOfNormal = 0.6745;
    private const double Threshold = 4;

    /// <param name="misses">How many standard deviations each row is from its estimate by the others.</param>
    public static int[] Among(double[] misses)
    {
        double usual = Order.Median(misses.Where(double.IsFinite).DefaultIfEmpty(1)) / MedianOfNormal;
        return [.. Enumerable.Range(0, misses.Length).Where(row => misses[row] > Threshold * Math.Max(usual, 0.8)).OrderByDescending(row => misses[row])];
    }
}
