namespace SoftSensor.Calibration.Reports;

/// <summary>How a report's verdict is coloured and headed.</summary>
internal enum Tone
{
    Good,
    Caution,
    Poor,
}
