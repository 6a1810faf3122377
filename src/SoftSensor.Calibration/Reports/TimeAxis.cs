using System.Globalization;
using System.Text.RegularExpressions;
using OxyPlot.Axes;
using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Tables.Clocks;
using SoftSensor.Signals;

namespace SoftSensor.Calibration.Reports;

internal enum TimeSpelling
{
    Number,
    TimeOfDay,
    Date,
}

/// <summary>Shows times as their file writes them. The zone's offset and the unit of a number are in seconds.</summary>
internal sealed partial record TimeAxis(string Title, TimeSpelling Spelling = TimeSpelling.Number, double Zone = 0, double Unit = 1)
{
    private const double Minute = 60, Hour = 3600, Day = 86_400, Margin = 0.01;

    /// <summary>The seconds between ticks that fall on round times.</summary>
    private static readonly double[] Steps =
        [0.01, 0.1, 0.5, 1, 2, 5, 15, 30, Minute, 2 * Minute, 5 * Minute, 15 * Minute, 30 * Minute, Hour, 2 * Hour, 6 * Hour, 12 * Hour];

    /// <summary>Learns the spelling from one row, whose time is known in seconds.</summary>
    public static TimeAxis Of(Table table, string column, int row, double seconds)
    {
        TableColumn times = table.Column(column);
        (string text, string name) = (times.Text(row), UnitText.Split(times.Quantity.Name).Name);
        if (seconds is not (> SignalTime.MinEpochSeconds and < SignalTime.FarFuture))
        {
            double? unit = table.Content.IsJoined ? null : SignalTime.SecondsPerUnit(times.Quantity.Unit);
            return text.Contains(':', StringComparison.Ordinal) ? new(name, TimeSpelling.TimeOfDay)
                : new(unit is null ? $"{name} [s]" : times.Quantity.Label(), Unit: unit ?? 1);
        }

        GroupCollection zone = Offset().Match(text).Groups;
        double Part(int group) => int.Parse($"{zone[2]}0{zone[group]}", CultureInfo.InvariantCulture);
        bool isLocal = table.Content.Hours is not null || RepeatedHours.IsLocal(text, seconds);
        return new(isLocal ? name : $"{name} [UTC{zone[1]}]", TimeSpelling.Date, (Part(3) * Hour) + (Part(4) * Minute));
    }

    /// <summary>Puts at most so many ticks between two times on a horizontal axis, if its times are no plain numbers.</summary>
    public void Mark(Axis axis, double first, double last, int ticks)
    {
        if (Spelling != TimeSpelling.Number)
        {
            double length = Math.Max(last - first, Steps[0]);
            double step = Steps.FirstOrDefault(step => step * ticks >= length, Day * Math.Ceiling(length / ticks / Day));
            string clock = step < 1 ? "HH:mm:ss.ff" : step < Minute ? "HH:mm:ss" : "HH:mm";
            string format = Spelling == TimeSpelling.TimeOfDay ? clock : step < Day ? $"{clock}\nyyyy-MM-dd" : "yyyy-MM-dd";
            (axis.Minimum, axis.Maximum) = (first - (Margin * length), last + (Margin * length));
            (axis.MajorStep, axis.MinorStep) = (step, step);
            axis.LabelFormatter = time =>
                DateTime.UnixEpoch.AddMilliseconds(Math.Round(1000 * time)).ToString(format, CultureInfo.InvariantCulture);
        }
    }

    [GeneratedRegex(@":[0-9]{2}[0-9.,]*\s*(?:UTC|GMT)?(([+-])([0-9]{2}):?([0-9]{2})?)\s*$")]
    private static partial Regex Offset();
}
