namespace SoftSensor.Kriging;

/// <summary>How a likelihood treats the trend's unknown coefficients. With a known mean the two are the same.</summary>
public enum LikelihoodKind
{
    /// <summary>
    /// REML: the density of the contrasts that the trend leaves. It is less biased, and the only one for a generalised covariance.
    /// </summary>
    Restricted,

    /// <summary>The plain likelihood, with the best coefficients plugged in.</summary>
    Maximum,
}
