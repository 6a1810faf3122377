namespace SoftSensor.Calibration.Tables;

/// <summary>Decides whether 1.234 and 1,234 are near one or over a thousand, from the cells that can be read only one way.</summary>
internal sealed class DecimalMarks(List<RawRow> rows, char? given, char? separator)
{
    private readonly Lazy<char[]> inTable = new(() => Evidence(rows.SelectMany(row => row.Cells)));

    /// <summary>The mark that the user gave, which no cell may contradict.</summary>
    public char? Given => given;

    /// <summary>The mark for a column's ambiguous cells, or null where the file does not settle it.</summary>
    public char? For(int column)
    {
        char[] evidence = Evidence(rows.Select(row => row[column])) is [_, ..] own ? own : inTable.Value;
        return evidence switch
        {
            [char only] => only,
            [] when separator != ';' && !rows.Any(row => row[column].Contains(',', StringComparison.Ordinal)) => '.',
            _ => null,
        };
    }

    private static char[] Evidence(IEnumerable<string> cells) => [.. cells.Select(CellText.EvidentMark).OfType<char>().Distinct().Take(2)];
}
