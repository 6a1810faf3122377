namespace SoftSensor.Flow;

/// <summary>A point of a section of radius 1, with its angle in degrees.</summary>
internal readonly record struct SectionPoint(double R, double Angle)
{
    public double X => R * double.CosPi(Angle / 180);

    public double Y => R * double.SinPi(Angle / 180);

    public double DistanceTo(SectionPoint other) => double.Hypot(X - other.X, Y - other.Y);

    /// <summary>What kriging sees: x, y, and r² for the part of a field that is the same all round the axis.</summary>
    public double[] Coordinates() => [X, Y, R * R];
}
