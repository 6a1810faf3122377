namespace SoftSensor.Kriging;

/// <summary>What kriging says of a noise-free value.</summary>
/// <param name="Mean">The best linear unbiased estimate.</param>
/// <param name="Variance">The variance of its error, with the trend's uncertainty and any nugget, but without measurement noise.</param>
public readonly record struct Prediction(double Mean, double Variance)
{
    /// <summary>The square root of <see cref="Variance"/>.</summary>
    public double StandardDeviation => Math.Sqrt(Variance);
}
