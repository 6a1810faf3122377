namespace SoftSensor.Calibration.Flow;

/// <summary>How a meter's weights are found. The last three are those of Vazquez, Fleury and Walter.</summary>
public enum FlowMethod
{
    /// <summary>The developed profile at the reading's Reynolds number, times a kriged distortion.</summary>
    WallLaw,

    /// <summary>Kriges the speeds as they are, and so reads high.</summary>
    BlackBox,

    /// <summary>Kriges with added points on the wall.</summary>
    WallPoints,

    /// <summary>Brings straight-pipe profiles into the trend.</summary>
    PriorProfiles,
}
