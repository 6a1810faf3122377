namespace SoftSensor.Regression;

/// <summary>What an output's kriging models say at one point, on their own scales.</summary>
/// <param name="Main">The main model's mean, which is warped.</param>
/// <param name="Variance">The variance of a new measurement about that mean, noise included.</param>
/// <param name="Others">The average of the other models' means, which are not warped.</param>
internal readonly record struct MemberPredictions(double Main, double Variance, double Others);

/// <summary>
/// Turns an output's <see cref="MemberPredictions"/> into its estimate and interval. Calibration and the estimator share it.
/// </summary>
/// <param name="Scaling">The output's unit.</param>
/// <param name="Warp">What the main model was fitted through.</param>
/// <param name="OthersShare">The other models' weight in the estimate.</param>
/// <param name="ZMultiplier">How many standard deviations the interval reaches on each side.</param>
/// <param name="IsNonNegative">Whether estimates and intervals stop at zero.</param>
internal sealed record EstimateCombiner(Scaling Scaling, Warp Warp, double OthersShare, double ZMultiplier, bool IsNonNegative)
{
    // A model can be sure of itself far outside its data. This many of the output's standard deviations are added for each one strayed.
    private const double DeviationPerDistance = 0.25;
    private const double MaxAddedDeviation = 1;

    /// <summary>
    /// What one reading's scatter within a visit adds to the variance, where the models were fitted to the visits' means.
    /// </summary>
    public double Scatter { get; init; }

    /// <summary>The standard deviation, on the model's scale, that is added this far beyond the <see cref="Domain"/>.</summary>
    public static double AddedDeviation(double distance) => Math.Min(MaxAddedDeviation, DeviationPerDistance * distance);

    /// <param name="members">What the models say.</param>
    /// <param name="distance">How far the point is beyond the <see cref="Domain"/>.</param>
    public Estimate Estimate(MemberPredictions members, double distance = 0)
    {
        (double value, double low, double high) = Scaled(members, ZMultiplier, distance);
        double least = IsNonNegative ? 0 : double.NegativeInfinity, shortfall = Math.Max(0, least - Scaling.Restore(value));

        // An estimate raised to zero takes its upper end along, or the interval could close up.
        return new Estimate(Scaling.Restore(value) + shortfall, Math.Max(least, Scaling.Restore(low)), Scaling.Restore(high) + shortfall);
    }

    /// <summary>The estimate on the model's scale, with an interval of any zMultiplier.</summary>
    public Estimate Scaled(MemberPredictions members, double zMultiplier, double distance = 0)
    {
        double deviation = Math.Sqrt(members.Variance);
        double main = Warp.RestoreMean(members.Main, deviation);
        double below = Math.Max(0, main - Warp.Restore(members.Main - (zMultiplier * deviation)));
        double above = Math.Max(0, Warp.Restore(members.Main + (zMultiplier * deviation)) - main);
        double gap = members.Others - main, added = AddedDeviation(distance);
        double extra = zMultiplier * zMultiplier * ((OthersShare * (1 - OthersShare) * gap * gap) + (added * added) + Scatter);
        double value = main + (OthersShare * gap);
        return new Estimate(value, value - Math.Sqrt((below * below) + extra), value + Math.Sqrt((above * above) + extra));
    }
}
