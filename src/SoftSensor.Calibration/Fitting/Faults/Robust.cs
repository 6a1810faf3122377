using MathNet.Numerics.Distributions;
using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Fitting.Faults;

/// <summary>Statistics that a few faults do not move.</summary>
internal static class Robust
{
    /// <summary>A quantile of this many values is close enough to that of all.</summary>
    private const int ValuesForQuantile = 10_000;

    // Fewer sizes than this just below a limit may be faults themselves, rather than a tail.
    private const int MinInTail = 8;
    private const double LimitGrowth = 1.2;

    /// <summary>It is 0 where there are no values.</summary>
    public static double Quantile(IEnumerable<double> values, double share) =>
        Order.Quantile(values.DefaultIfEmpty().Thin(ValuesForQuantile), share);

    public static double Median(IEnumerable<double> values) => Quantile(values, 0.5);

    /// <summary>The standard deviation of normal errors, from the size that a share of them stay within.</summary>
    public static double Scatter(IEnumerable<double> errors, double share = 0.5) =>
        Quantile(errors.Select(Math.Abs), share) / Normal.InvCDF(0, 1, (1 + share) / 2);

    /// <summary>
    /// Raises a limit until few sizes lie between its half and itself, beside those beyond it. What a plant does by itself grows
    /// rarer with size and has no such gap, so the limit passes all of it. Faults stand apart.
    /// </summary>
    public static double PastTail(IEnumerable<double> sizes, double limit)
    {
        double[] large = [.. sizes.Where(size => size >= limit / 2)];
        int Beyond() => large.Count(size => size >= limit);
        for (int fewest = MinInTail; large.Count(size => size >= limit / 2) - Beyond() >= Math.Max(fewest, Beyond() / 2); fewest = 1)
        {
            limit *= LimitGrowth;
        }

        return limit;
    }
}
