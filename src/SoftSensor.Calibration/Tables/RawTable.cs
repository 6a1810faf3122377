namespace SoftSensor.Calibration.Tables;

/// <summary>The rows of a file that are not empty, before its header has been found.</summary>
internal sealed record RawTable(string Source, List<RawRow> Rows)
{
    public const int MaxMegabytes = 256;
    public const int MaxRows = 2_000_000;
    public const int MaxColumns = 16_384;

    /// <summary>Null for a workbook.</summary>
    public char? Separator { get; init; }

    public bool GuessedCodePage { get; init; }

    public static void Add(List<RawRow> rows, RawRow row, string source)
    {
        int width = row.Width;
        if (rows.Count > MaxRows || width > MaxColumns)
        {
            throw new InvalidInputException($"{source} passes the limit of {MaxRows} rows or {MaxColumns} columns at line {row.Line}. Split it.");
        }

        if (width > 0)
        {
            rows.Add(row);
        }
    }
}
