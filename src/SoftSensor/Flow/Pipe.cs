namespace SoftSensor.Flow;

/// <summary>A round pipe and the fluid that fills it.</summary>
/// <param name="Diameter">The bore, in m.</param>
/// <param name="KinematicViscosity">In m²/s.</param>
/// <param name="Roughness">The wall's equivalent sand roughness, in m.</param>
internal sealed record Pipe(double Diameter, double KinematicViscosity, double Roughness = 0)
{
    public double Area => Math.PI * Diameter * Diameter / 4;

    public double RelativeRoughness => Roughness / Diameter;

    public double ReynoldsAt(double bulkSpeed) => Math.Abs(bulkSpeed) * Diameter / KinematicViscosity;

    public double BulkSpeedAt(double reynolds) => reynolds * KinematicViscosity / Diameter;
}
