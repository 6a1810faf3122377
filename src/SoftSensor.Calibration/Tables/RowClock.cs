using SoftSensor.Calibration.Tables.Clocks;
using SoftSensor.Signals;

namespace SoftSensor.Calibration.Tables;

/// <summary>Collects the times of a long table's rows, which may have the date and the time of day in two columns.</summary>
internal sealed class RowClock
{
    private readonly int column, second;
    private readonly Heading heading;
    private readonly List<int> lines = [];
    private readonly TextCells cells;
    private readonly string source;

    public RowClock(DataRows rows, int column)
    {
        (this.column, heading, source) = (column, rows.Headings.All[column], rows.Rules.Source);
        cells = new TextCells(rows.Rules, lines, heading.UnitFor(heading.Name), null);
        second = rows.Sample is [RawRow first, ..] && !first[column].Contains(':', StringComparison.Ordinal)
            && CellText.IsTime(first[column])
            ? rows.Layout.Kinds.Times.FirstOrDefault(other => TimeText.Parse(first[other]) is { HasDate: false }, -1)
            : -1;
    }

    public IEnumerable<CalibrationWarning> Warnings => cells.TimeWarnings(Quantity);

    private Quantity Quantity => new(heading.Name, heading.UnitFor(heading.Name));

    /// <summary>Returns the row's place among those that were added.</summary>
    public int Add(RowCells row)
    {
        if (lines.Count == TableContent.MaxRows)
        {
            throw new InvalidInputException($"{source} passes the limit of {TableContent.MaxRows} values at line {row.Line}. Split it.");
        }

        lines.Add(row.Line);
        cells.Add(second < 0 ? row[column] : $"{row[column]} {row[second]}");
        return lines.Count - 1;
    }

    /// <summary>Each row's time in seconds, and whether they are dates, and of a local clock.</summary>
    public (double[] Seconds, bool AreDates, bool IsLocal) Finish()
    {
        double[] seconds = cells.Seconds(Quantity);
        bool hasDates = seconds.Length > 0
            && (TimeText.Parse(cells.Text(0)) is { HasDate: true } || CellText.Parse(cells.Text(0), '.') > SignalTime.FarFuture);
        bool isLocal = seconds.Length > 0 && RepeatedHours.IsLocal(cells.Text(0), seconds[0]);
        return (seconds, hasDates || isLocal, isLocal);
    }
}
