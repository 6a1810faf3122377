namespace SoftSensor.Calibration.Flow.Meters;

internal static class FlowMethods
{
    /// <summary>In the order of <see cref="FlowMethod"/>.</summary>
    public static IReadOnlyList<string> Names { get; } = ["wall-law", "black-box", "wall-points", "prior-profiles"];

    public static string Name(this FlowMethod method) => Names[(int)method];
}
