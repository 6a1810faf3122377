namespace SoftSensor.Flow;

/// <summary>What one reading says about the section. All but <see cref="Bulk"/> is zero in developed flow.</summary>
internal struct ProfileFeatures
{
    /// <summary>The kriged mean speed, in m/s.</summary>
    public double Bulk;

    /// <summary>How much flatter than developed the profile is, in m/s: the distortion's moment of 2r² - 1.</summary>
    public double Flatness;

    /// <summary>How far the axis and the wall lead the ring between them, in m/s: the moment of 6r⁴ - 6r² + 1.</summary>
    public double Waviness;

    /// <summary>How lopsided the profile is, in m/s: the moment of x.</summary>
    public double TiltX;

    /// <summary>The moment of y.</summary>
    public double TiltY;

    /// <summary>The size of the tilt, whichever way it points, and its square.</summary>
    public double Tilt, TiltSquared;

    /// <summary>How poorly the probes predict one another, in (m/s)²: the quadratic form of the restricted likelihood.</summary>
    public double Misfit;

    /// <summary>The most that leaving out one probe would take off the misfit; infinite if one is outside the usual range.</summary>
    public double WorstMisfit;

    /// <summary>What the model holds for this Reynolds number.</summary>
    public NodeFigures Node;
}
