namespace SoftSensor.Calibration.Flow;

/// <summary>How a meter's weights are found. The last three are those of Vazquez, Fleury and Walter.</summary>
internal enum FlowMethod
{
    WallLaw,
    BlackBox,
    WallPoints,
    PriorProfiles,
}

internal static class FlowMethods
{
    /// <summary>In the order of <see cref="FlowMethod"/>.</summary>
    public static IReadOnlyList<string> Names { get; } = ["wall-law", "black-box", "wall-points", "prior-profiles"];

    public static string Name(this FlowMethod method) => Names[(int)method];
}
