namespace SoftSensor.Kriging;

/// <summary>Statistics of the order of some values.</summary>
internal static class Order
{
    public static double Median(IEnumerable<double> values) => Quantile(values, 0.5);

    /// <summary>The value with a given share of the others below it, interpolated between neighbours.</summary>
    public static double Quantile(IEnumerable<double> values, double share)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        double position = share * (sorted.Length - 1);
        return double.Lerp(sorted[(int)position], sorted[(int)Math.Ceiling(position)], position % 1);
    }
}
