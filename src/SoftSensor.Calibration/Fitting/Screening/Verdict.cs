namespace SoftSensor.Calibration.Fitting;

/// <summary>What a diagnosis makes of a value that the other rows do not foresee.</summary>
public enum Verdict
{
    /// <summary>The other rows contradict the value, and nothing bears it out.</summary>
    Outlier,

    /// <summary>The value is unusual, but its neighbours or the Gaussian process bear it out.</summary>
    Atypical,
}
