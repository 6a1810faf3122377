namespace SoftSensor;

/// <summary>The numbers from one end to the other, both included, or else all the others.</summary>
internal readonly record struct Band(double Low, double High, bool IsInside)
{
    public bool Admits(double number) => !double.IsNaN(number) && (number >= Low && number <= High) == IsInside;
}
