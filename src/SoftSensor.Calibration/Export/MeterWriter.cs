using SoftSensor.Flow;

namespace SoftSensor.Calibration.Export;

/// <summary>Writes a <see cref="FlowModel"/> as constants and state.</summary>
internal static class MeterWriter
{
    /// <summary>Gives the statements that estimate a reading.</summary>
    public static string[] Write(CSource c, FlowModel model) => throw new NotSupportedException($"{c.Name}: {model.Kind} has no C yet.");
}
