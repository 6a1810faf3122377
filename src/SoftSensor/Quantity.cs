namespace SoftSensor;

/// <summary>An input or an output of a model.</summary>
/// <param name="Name">The name that tables and messages use for it.</param>
/// <param name="Unit">Its unit, if known.</param>
public sealed record Quantity(string Name, string? Unit = null);
