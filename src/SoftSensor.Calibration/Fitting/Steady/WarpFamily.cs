using SoftSensor.Kriging;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Steady;

/// <summary>The warps that suit a standardised output, from a mirrored logarithm through none to a logarithm, along one number.</summary>
internal sealed class WarpFamily(Observations all, Observations sample)
{
    // The logarithm's pole stays this far short of the most extreme value, where the likelihood would be unbounded.
    private const double Closest = 0.99;
    private readonly double below = -all.Values.Min(), above = all.Values.Max();

    public Warp At(double bend)
    {
        double lean = Math.Tanh(bend);
        double curvature = Closest * lean / double.Lerp(above, below, (1 + lean) / 2);

        // With this gain the warp's Jacobian is 1, so likelihoods of different warps compare as they are.
        double logBends = 0;
        foreach (double value in sample.Values)
        {
            logBends += Math.Log(1 + (curvature * value));
        }

        return new Warp(curvature, Math.Exp(-logBends / sample.Count), End(-below, -1, curvature), End(above, 1, curvature));
    }

    /// <summary>The curve carries on past the data for half their range, or half the way to its pole.</summary>
    private double End(double extreme, int direction, double curvature)
    {
        double toPole = curvature * direction < 0 ? Math.Abs((1 / curvature) + extreme) : double.PositiveInfinity;
        return extreme + (direction * Math.Min(toPole, below + above) / 2);
    }
}
