namespace SoftSensor.Memory;

/// <summary>The values that an output had in the calibration, and how far beyond them a member may go. All are standardised.</summary>
internal readonly record struct OutputRange(double Least, double Greatest, double Floor, double Ceiling)
{
    // An estimate may lie this share of the range outside it, and be good.
    private const double Margin = 0.1;

    public static OutputRange Unbounded => new(-float.MaxValue, float.MaxValue, -float.MaxValue, float.MaxValue);

    public bool IsInOrder => Floor <= Least && Least <= Greatest && Greatest <= Ceiling;

    public double Bounded(double value) => Math.Clamp(value, Floor, Ceiling);

    /// <summary>A half-width on each side. One that spans the output's whole spread need not pass the bounds as well.</summary>
    public (double Below, double Above) Reaches(double value, double halfWidth) =>
        (Math.Min(halfWidth, Math.Max(Interval.Z95, value - Floor)), Math.Min(halfWidth, Math.Max(Interval.Z95, Ceiling - value)));

    /// <summary>How far a value is beyond the range and its margin, up to the range's own width, or 0.</summary>
    public double Excess(double value) =>
        Math.Clamp(Math.Max(Least - value, value - Greatest) - (Margin * (Greatest - Least)), 0, Greatest - Least);
}
