namespace SoftSensor.Calibration.Fitting;

/// <summary>What a diagnosis makes of a value that the other rows do not predict.</summary>
public enum Verdict
{
    /// <summary>The other rows contradict the value, and nothing supports it.</summary>
    Outlier,

    /// <summary>The value is unusual, but its neighbours or the Gaussian process support it.</summary>
    Atypical,
}
