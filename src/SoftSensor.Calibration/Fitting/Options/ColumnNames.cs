namespace SoftSensor.Calibration.Fitting.Options;

internal static class ColumnNames
{
    /// <summary>Whether a column is among some names, in any letter case.</summary>
    public static bool Lists(this IEnumerable<string> names, string name) => names.Contains(name, StringComparer.OrdinalIgnoreCase);
}
