namespace SoftSensor.Calibration.Tables;

/// <summary>Finds the separator of delimited text. Counting commas would be misled by decimal commas and titles.</summary>
internal static class SeparatorSniffer
{
    public const char Blanks = ' ';
    private const int SampleLines = 300;
    private const int LongestLine = 1 << 16;

    /// <summary>The separator under which most of the text reads as numbers. A single column gives a tab.</summary>
    public static char Find(string text)
    {
        List<string> lines = [];
        foreach (Range range in text.AsSpan().Split('\n'))
        {
            ReadOnlySpan<char> line = text.AsSpan(range);
            if (!line.IsWhiteSpace())
            {
                lines.Add(line[..Math.Min(line.Length, LongestLine)].ToString());
            }

            if (lines.Count == SampleLines)
            {
                break;
            }
        }

        return Best(lines, "\t;|,") ?? Best(lines, " ") ?? '\t';
    }

    private static char? Best(List<string> lines, string candidates) => candidates
        .Select(separator => (Separator: separator, Rows: lines.ConvertAll(line => Split(line, separator))))
        .Where(trial => SplitsIntoColumns(trial.Rows))
        .OrderByDescending(trial => trial.Rows.Sum(row => row.Where(CellText.IsNumber).Sum(cell => cell.Length)))
        .Select(trial => (char?)trial.Separator)
        .FirstOrDefault();

    private static string[] Split(string line, char separator) => Array.ConvertAll(
        line.Split(separator, separator == Blanks ? StringSplitOptions.RemoveEmptyEntries : StringSplitOptions.None),
        cell => cell.Trim().Trim('"'));

    // The header must split too: one column of decimal commas is not two columns of whole numbers.
    private static bool SplitsIntoColumns(List<string[]> rows) =>
        rows.Count > 0
        && rows.Skip(rows.Count / 2).Count(row => row.Length > 1) * 2 >= rows.Count - (rows.Count / 2)
        && (rows[0].Length > 1 || rows.Any(row => row.Length > 1 && row.Any(CellText.IsLabel)));
}
