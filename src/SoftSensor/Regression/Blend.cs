namespace SoftSensor.Regression;

/// <summary>What an output's kriging models say at one point, on their own scales.</summary>
/// <param name="Main">The main model's mean, which is warped.</param>
/// <param name="Variance">The variance of a new measurement about that mean, noise included.</param>
/// <param name="Second">The average of the other models' means, which are not warped.</param>
internal readonly record struct Opinions(double Main, double Variance, double Second);

/// <summary>Turns an output's <see cref="Opinions"/> into its estimate and interval. Calibration and the estimator share it.</summary>
/// <param name="Scaling">The output's unit.</param>
/// <param name="Warp">What the main model was fitted through.</param>
/// <param name="SecondShare">The other models' weight in the estimate.</param>
/// <param name="Reach">How many standard deviations the interval reaches on each side.</param>
/// <param name="IsNonNegative">Whether estimates and intervals stop at zero.</param>
internal sealed record Blend(Scaling Scaling, Warp Warp, double SecondShare, double Reach, bool IsNonNegative)
{
    // A model can be sure of itself far outside its data. This many of the output's standard deviations are added for each one strayed.
    private const double DoubtPerStray = 0.25;
    private const double MostDoubt = 1;

    /// <param name="opinions">What the models say.</param>
    /// <param name="stray">How far the point is beyond the <see cref="Domain"/>.</param>
    public Estimate Estimate(Opinions opinions, double stray = 0)
    {
        (double value, double low, double high) = Scaled(opinions, Reach, stray);
        double least = IsNonNegative ? 0 : double.NegativeInfinity, shortfall = Math.Max(0, least - Scaling.Restore(value));

        // An estimate raised to zero takes its upper end along, or the interval could close up.
        return new Estimate(Scaling.Restore(value) + shortfall, Math.Max(least, Scaling.Restore(low)), Scaling.Restore(high) + shortfall);
    }

    /// <summary>The estimate on the model's scale, with an interval of any reach.</summary>
    public Estimate Scaled(Opinions opinions, double reach, double stray = 0)
    {
        double deviation = Math.Sqrt(opinions.Variance);
        double main = Warp.RestoreMean(opinions.Main, deviation);
        double below = Math.Max(0, main - Warp.Restore(opinions.Main - (reach * deviation)));
        double above = Math.Max(0, Warp.Restore(opinions.Main + (reach * deviation)) - main);
        double gap = opinions.Second - main, doubt = Math.Min(MostDoubt, DoubtPerStray * stray);
        double extra = reach * reach * ((SecondShare * (1 - SecondShare) * gap * gap) + (doubt * doubt));
        double value = main + (SecondShare * gap);
        return new Estimate(value, value - Math.Sqrt((below * below) + extra), value + Math.Sqrt((above * above) + extra));
    }
}
