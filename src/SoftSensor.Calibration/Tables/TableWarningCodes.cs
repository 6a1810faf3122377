namespace SoftSensor.Calibration.Tables;

/// <summary>The codes of the warnings that reading a table can give.</summary>
public static class TableWarningCodes
{
    /// <summary>Rows were left out, or something about the layout or the encoding was assumed.</summary>
    public const string Layout = "table_layout";

    /// <summary>Rows such as a mean or a maximum were left out.</summary>
    public const string SummaryRows = "summary_rows";

    /// <summary>Words in a column of numbers, or values of bad quality, count as missing.</summary>
    public const string StatusText = "status_text";

    /// <summary>A value far from the rest may be a code for a failure.</summary>
    public const string FarValue = "far_value";

    /// <summary>The times were put in order or mended, or look wrong.</summary>
    public const string Clock = "clock";

    /// <summary>Inputs were held or interpolated between their samples.</summary>
    public const string BetweenSamples = "between_samples";

    /// <summary>The numbers in a column of times have no unit, and could be read in another way.</summary>
    public const string TimeAssumed = "time_assumed";

    /// <summary>A part of a recording was left out, or is not what it usually is.</summary>
    public const string Recording = "recording";
}
