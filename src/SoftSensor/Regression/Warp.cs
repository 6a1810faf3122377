namespace SoftSensor.Regression;

/// <summary>
/// A shifted logarithm, z = ln(1 + c y) / (c g), that evens out a skewed output. A negative curvature c mirrors it, and 0 leaves the
/// output alone. Beyond its two ends it carries on straight, so that no estimate can grow exponentially.
/// </summary>
internal sealed class Warp
{
    private const double Straight = 1e-6;
    private static readonly double HermiteNode = Math.Sqrt(3);
    private readonly double lowEnd, highEnd;

    /// <param name="curvature">c, with 1 + c y positive from one end to the other.</param>
    /// <param name="gain">g, which is positive.</param>
    /// <param name="low">The lower end of the curved part, as a value of y.</param>
    /// <param name="high">Its upper end.</param>
    public Warp(double curvature, double gain, double low, double high)
    {
        if (!(gain > 0 && low <= high && curvature * low > -1 && curvature * high > -1))
        {
            throw new ArgumentException("a warp does not rise steadily");
        }

        (Curvature, Gain, Low, High) = (curvature, gain, low, high);
        (lowEnd, highEnd) = (Apply(low), Apply(high));
    }

    public static Warp None { get; } = new(0, 1, 0, 0);

    public double Curvature { get; }

    public double Gain { get; }

    public double Low { get; }

    public double High { get; }

    /// <summary>The greatest slope of <see cref="Restore"/>.</summary>
    public double SteepestRestore => Gain * (1 + Math.Max(Curvature * Low, Curvature * High));

    private bool IsStraight => Math.Abs(Curvature) < Straight;

    public double Apply(double value)
    {
        double inside = Math.Clamp(value, Low, High), bend = 1 + (Curvature * inside);
        return (IsStraight ? value : (Math.Log(bend) / Curvature) + ((value - inside) / bend)) / Gain;
    }

    public double Restore(double warped)
    {
        if (IsStraight)
        {
            return warped * Gain;
        }

        double inside = Math.Clamp(warped, lowEnd, highEnd), bend = Math.Exp(Curvature * Gain * inside);
        return ((bend - 1) / Curvature) + ((warped - inside) * Gain * bend);
    }

    /// <summary>
    /// The mean of a restored normal value, by three-point Gauss-Hermite quadrature. Restoring the mean would give the median.
    /// </summary>
    public double RestoreMean(double mean, double deviation) => IsStraight
        ? mean * Gain
        : ((4 * Restore(mean)) + Restore(mean - (HermiteNode * deviation)) + Restore(mean + (HermiteNode * deviation))) / 6;

    /// <summary>The opposite of <see cref="RestoreMean"/>.</summary>
    public double ApplyToMean(double value, double deviation)
    {
        const int Corrections = 4;
        double mean = Apply(value);
        for (int correction = 0; correction < Corrections; correction++)
        {
            mean += Apply(value) - Apply(RestoreMean(mean, deviation));
        }

        return mean;
    }
}
