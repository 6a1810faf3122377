namespace SoftSensor.Signals.Timing;

internal static class Ratios
{
    /// <summary>Whether two positive numbers are within a factor of each other. NaN is near nothing.</summary>
    public static bool IsNear(double first, double second, double factor) => first < factor * second && second < factor * first;
}
