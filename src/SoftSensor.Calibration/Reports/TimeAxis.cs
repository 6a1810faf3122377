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
    Duration,
    Date,
}

/// <summary>Shows times as their file writes them. The zone's offset and the unit of a number are in seconds.</summary>
internal sealed partial record TimeAxis(string Title, TimeSpelling Spelling = TimeSpelling.Number, double Zone = 0, double Unit = 1)
{
    private const double Minute = 60, Hour = 3600, Day = 86_400, Margin = 0.01;

    /// <summary>The seconds between ticks that fall on round times.</summary>
    private static readonly double[] Steps =
        [0.01, 0.1, 0.5, 1, 2, 5, 15, 30, Minute, 2 * Minute, 5 * Minute, 15 * Minute, 30 * Minute, Hour, 2 * Hour, 6 * Hour, 12 * Hour];

    /// <summary>The hours that the file's clock went through twice. The axis has room for both passes, and labels them alike.</summary>
    public RepeatedHours? Hours { get; init; }

    /// <summary>Learns the spelling from a recording's last row, whose time is known in seconds.</summary>
    public static TimeAxis Of(Table table, string column, int row, double seconds)
    {
        TableColumn times = table.Column(column);
        (string text, string? unit) = table.Content.WrittenTime ?? (times.Text(row), table.Content.IsJoined ? null : times.Quantity.Unit);
        (string name, double? unitSeconds) = (UnitText.Split(times.Quantity.Name).Name, SignalTime.SecondsPerUnit(unit));

        // An hour meter may pass the count of seconds from which a time is taken for a date.
        bool hasColon = text.Contains(':', StringComparison.Ordinal), isMeter = !hasColon && unitSeconds is Minute or Hour;
        if (isMeter || seconds is not (> SignalTime.MinEpochSeconds and < SignalTime.FarFuture))
        {
            return hasColon ? new(name, BeyondADay().IsMatch(text) ? TimeSpelling.Duration : TimeSpelling.TimeOfDay)
                : new($"{name} [{(unitSeconds is null ? "s" : unit)}]", Unit: unitSeconds ?? 1);
        }

        GroupCollection zone = Offset().Match(text).Groups;
        double Part(int group) => int.Parse($"{zone[2]}0{zone[group]}", CultureInfo.InvariantCulture);
        bool isLocal = table.Content.Hours is not null || RepeatedHours.IsLocal(text, seconds);
        return new(isLocal ? name : $"{name} [UTC{zone[1]}]", TimeSpelling.Date, (Part(3) * Hour) + (Part(4) * Minute))
        {
            Hours = table.Content.Hours,
        };
    }

    /// <summary>A row's time as its cell has it, or would have it in the first of several joined files.</summary>
    public static string CellOf(Table table, string column, int row, double seconds) =>
        table.Content.WrittenTime is null ? table.Column(column).Text(row) : Of(table, column, row, seconds).Spell(seconds);

    public double X(double seconds) => (seconds + Zone) / Unit;

    /// <summary>A time in full, for a table.</summary>
    public string Spell(double seconds) => Spelling == TimeSpelling.Number ? TimeCells.Spell(X(seconds), isDate: false)
        : string.Join(' ', Label(X(seconds), step: seconds % 1 == 0 ? 1 : 0).Reverse());

    /// <summary>Puts at most so many ticks between two times on a horizontal axis, if its times are no plain numbers.</summary>
    public void Mark(Axis axis, double first, double last, int ticks)
    {
        if (Spelling != TimeSpelling.Number)
        {
            double length = Math.Max(last - first, Steps[0]);
            double step = Steps.FirstOrDefault(step => step * ticks >= length, Day * Math.Ceiling(length / ticks / Day));
            (axis.Minimum, axis.Maximum) = (first - (Margin * length), last + (Margin * length));
            (axis.MajorStep, axis.MinorStep) = (step, step);
            axis.LabelFormatter = x => string.Join('\n', Label(x, step));
        }
    }

    /// <summary>The time and the date, as far as ticks so many seconds apart need them. zoom.js does the same.</summary>
    private string[] Label(double x, double step)
    {
        TimeSpan since = TimeSpan.FromMilliseconds(Math.Round(1000 * (x - (step < Day ? Hours?.Lead(x) ?? 0 : 0))));
        string Part(string format) => (DateTime.UnixEpoch + since).ToString(format, CultureInfo.InvariantCulture);
        string clock = (Spelling == TimeSpelling.Duration ? $"{(long)since.TotalHours}" : Part("HH"))
            + Part(step < 1 ? ":mm:ss.fff" : step < Minute ? ":mm:ss" : ":mm");
        return Spelling != TimeSpelling.Date ? [clock] : step < Day ? [clock, Part("yyyy-MM-dd")] : [Part("yyyy-MM-dd")];
    }

    [GeneratedRegex("^(2[4-9]|[3-9][0-9]|[0-9]{3,}):")]
    private static partial Regex BeyondADay();

    [GeneratedRegex(@":[0-9]{2}[0-9.,]*\s*(?:UTC|GMT)?(([+-])([0-9]{2}):?([0-9]{2})?)\s*$")]
    private static partial Regex Offset();
}
