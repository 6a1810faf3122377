using System.Globalization;

namespace SoftSensor.Calibration.Workbooks;

/// <summary>The rows of one sheet that are not empty, as text, each with its number.</summary>
internal sealed record Sheet(string Source, List<(int Line, string[] Cells)> Rows)
{
    private const long MaxCells = 50_000_000;
    private const int RowsListed = 8;
    private long cells;

    /// <summary>The numbers of the rows that a filter or the user has hidden.</summary>
    public List<int> Hidden { get; } = [];

    public string? HiddenRemark => Hidden.Count == 0 ? null
        : $"has {Hidden.Count} hidden row(s), which were read like the others: {string.Join(", ", Hidden.Take(RowsListed))}"
            + $"{(Hidden.Count > RowsListed ? ", ..." : ".")} Give TableOptions.SkipHidden to leave them out.";

    /// <summary>The count of rows that hold a number.</summary>
    public int RowsWithNumbers =>
        Rows.Count(row => row.Cells.Any(cell => double.TryParse(cell.TrimEnd('%'), CultureInfo.InvariantCulture, out _)));

    public void Add(int line, List<string> row, bool isHidden)
    {
        int width = row.FindLastIndex(cell => cell.Length > 0) + 1;
        if ((cells += width) > MaxCells)
        {
            throw new InvalidInputException($"{Source} passes the limit of {MaxCells} cells at row {line}. Save the sheet as CSV.");
        }

        if (width > 0)
        {
            Rows.Add((line, [.. row.Take(width)]));
            Hidden.AddRange(isHidden ? [line] : []);
        }
    }
}
