namespace SoftSensor.Calibration.Tables;

/// <summary>What an input is taken to be between two of its samples.</summary>
public enum Between
{
    /// <summary>The earlier sample, as for a value that is written only when it changes.</summary>
    Hold,

    /// <summary>The straight line that joins them, as for a historian that keeps only the corners of a signal.</summary>
    Line,

    /// <summary>Nothing is filled in beyond what the file's reader and the sensor do themselves.</summary>
    None,
}
