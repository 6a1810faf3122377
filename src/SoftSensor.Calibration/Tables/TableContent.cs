using SoftSensor.Calibration.Tables.Clocks;

namespace SoftSensor.Calibration.Tables;

/// <summary>What was read from a file.</summary>
/// <param name="Source">What to call it in a message.</param>
/// <param name="Headings">All of its columns.</param>
/// <param name="Cells">The contents of each, or null for one that was not asked for.</param>
/// <param name="RowCount">The count of rows of data.</param>
/// <param name="Warnings">What was left out or assumed, apart from single cells.</param>
internal sealed record TableContent(
    string Source, Headings Headings, ColumnCells?[] Cells, int RowCount, IReadOnlyList<CalibrationWarning> Warnings)
{
    public const int MaxRows = 20_000_000;
    private const long MaxBytes = 2L << 30;

    /// <summary>The line of each row. Without them, rows count as if a header stood above them.</summary>
    public List<int>? Lines { get; init; }

    /// <summary>Where several files were joined, the file and the line that hold a column's cell in a row, if any does.</summary>
    public Func<Heading, int, (string File, int Line)?>? Origin { get; init; }

    /// <summary>Where the times were worked out anew, a late cell of the first file's times and their unit, to show them alike.</summary>
    public (string Text, string? Unit)? WrittenTime { get; init; }

    /// <summary>Whether the rows are times at which signals were joined, which the first column holds.</summary>
    public bool IsJoined { get; init; }

    /// <summary>Why some of a recording's channels have no contents.</summary>
    public IReadOnlyDictionary<int, string>? Refusals { get; init; }

    public bool IsRecording { get; init; }

    /// <summary>The file whose rows these are, which still knows its first ones in all columns.</summary>
    public DataRows? Rows { get; init; }

    /// <summary>A long table's column of assets.</summary>
    public int? RunColumn { get; init; }

    /// <summary>What the clock of a long or an aligned table showed, if it is a local one.</summary>
    public RepeatedHours? Hours { get; init; }

    /// <summary>Gives a row for each sample, where these rows are at a fixed step.</summary>
    public Func<TableContent>? Unstepped { get; init; }

    /// <summary>How it was aligned as a log, if it was.</summary>
    public LogRecipe? Alignment { get; init; }

    /// <summary>The rows in the order of time, if that is not theirs.</summary>
    public int[]? Order { get; init; }

    /// <summary>Where rows were added to a file's, each one's place among those of the file, or -1.</summary>
    public int[]? Places { get; init; }

    /// <summary>Reads the rows to their end, and keeps the columns that were asked for.</summary>
    /// <param name="rows">The file.</param>
    /// <param name="onlyFirst">Whether to take just the rows that were looked at already, and leave the file where it is.</param>
    public static TableContent Of(DataRows rows, bool onlyFirst = false)
    {
        int[] kept = ChannelTimes.Including(rows.Headings.Kept(rows.Rules.Options.Columns), rows);
        (string source, List<int> lines) = (rows.Rules.Source, []);
        var cells = new TextCells?[rows.Headings.All.Count];
        foreach (int column in kept)
        {
            Heading heading = rows.Headings.All[column];
            cells[column] = new TextCells(rows.Rules, lines, heading.UnitFor(heading.Name), rows.UnitInCells(column));
        }

        if (onlyFirst)
        {
            lines.AddRange(rows.Sample.Select(row => row.Line));
            Array.ForEach(kept, column => rows.FirstCells(column).ToList().ForEach(cell => cells[column]!.Add(cell)));
        }

        for (long bytes = 0; !onlyFirst && rows.Read();)
        {
            lines.Add(rows.Row.Line);
            foreach (int column in kept)
            {
                bytes += cells[column]!.Add(rows.Row[column], rows.Row.StateOf(column));
            }

            if (lines.Count > MaxRows || bytes > MaxBytes)
            {
                throw new InvalidInputException($"{source} passes the limit of {MaxRows} rows or {MaxBytes >> 30} GB in the columns "
                    + $"that are used at line {rows.Row.Line}. Split it.");
            }
        }

        return new TableContent(source, rows.Headings, [.. cells], lines.Count, [.. rows.Warnings()]) { Lines = lines, Rows = rows };
    }
}
