namespace SoftSensor.Flow;

/// <summary>A point of the pipe's section at which the axial speed is measured.</summary>
/// <param name="Name">The name of its speed in a reading.</param>
/// <param name="R">Its distance from the axis, as a fraction of the pipe's radius.</param>
/// <param name="Angle">Its angle around the axis, in degrees.</param>
public sealed record Probe(string Name, double R, double Angle)
{
    internal SectionPoint Point => new(R, Angle);
}
