using System.Globalization;
using SoftSensor.Signals;

namespace SoftSensor.Calibration.Tables;

/// <summary>A column of times that have been worked out already.</summary>
/// <param name="seconds">One for each row.</param>
/// <param name="written">The file's own cells, if the rows are still the file's.</param>
internal sealed class TimeCells(double[] seconds, ColumnCells? written = null) : ColumnCells
{
    /// <summary>Whether the times are spelt as dates.</summary>
    public bool AreDates { get; init; } = seconds is [> SignalTime.MinEpochSeconds, ..];

    public override int Count => seconds.Length;

    public override bool IsText => written?.IsText ?? AreDates;

    public static string Spell(double seconds, bool isDate)
    {
        if (!(isDate && Math.Abs(seconds) < SignalTime.FarFuture / 2))
        {
            return NumberCells.Spell(Math.Round(seconds, 9));
        }

        // The standard format is several times as fast.
        DateTime date = DateTime.UnixEpoch.AddTicks((long)Math.Round(seconds * 1e6) * TimeSpan.TicksPerMicrosecond);
        return double.IsInteger(seconds) ? $"{date:s}Z" : date.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFF'Z'", CultureInfo.InvariantCulture);
    }

    public override string Text(int row) => written?.Text(row) ?? Spell(seconds[row], AreDates);

    public override double[] Numbers(string name) => written?.Numbers(name) ?? [.. seconds];

    public override double[] Seconds(Quantity quantity) => [.. seconds];

    public override IEnumerable<CalibrationWarning> Warnings(string name) => written?.Warnings(name) ?? [];
}
