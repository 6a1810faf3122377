namespace SoftSensor.Calibration.Fitting.Data;

/// <summary>Compares rows, given by their index, by their values in some columns.</summary>
internal static class SameRows
{
    public static EqualityComparer<int> In(double[][] columns) => EqualityComparer<int>.Create(
        (first, second) => Array.TrueForAll(columns, column => column[first] == column[second]),
        row => columns.Aggregate(0, (hash, column) => HashCode.Combine(hash, column[row])));
}
