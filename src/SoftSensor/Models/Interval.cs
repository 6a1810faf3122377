namespace SoftSensor;

internal static class Interval
{
    /// <summary>How many standard deviations a normal distribution's 95% interval reaches either way.</summary>
    public const double Z95 = 1.959963984540054;
}
