namespace SoftSensor.Drift;

/// <summary>How far a measured value lies from the model's own estimate.</summary>
/// <param name="Value">Measured less estimated.</param>
/// <param name="Below">How far the model's 95% interval reaches below its estimate.</param>
/// <param name="Above">How far it reaches above.</param>
/// <param name="Time">When the value was measured, in seconds from any fixed start.</param>
internal readonly record struct Residual(double Value, double Below, double Above, double Time)
{
    /// <summary>The standard deviation that the interval implies.</summary>
    public double Spread => (Below + Above) / (2 * Interval.Z95);

    public double Reach(double towards) => towards < 0 ? Below : Above;

    /// <summary>The standard deviation on one side of an interval that may be skewed.</summary>
    public double SpreadTowards(double side) => Reach(side) / Interval.Z95;
}
