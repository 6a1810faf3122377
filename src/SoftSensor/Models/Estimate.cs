namespace SoftSensor;

/// <summary>One output's estimate, with the 95% interval for what a reference instrument would read.</summary>
/// <param name="Value">The estimate, or NaN when the quality is <see cref="Quality.Bad"/>.</param>
/// <param name="Low">The interval's lower end.</param>
/// <param name="High">The interval's upper end.</param>
public readonly record struct Estimate(double Value, double Low, double High)
{
    /// <summary>What stands for an output that has no estimate: NaN throughout.</summary>
    public static Estimate None => new(double.NaN, double.NaN, double.NaN);
}
