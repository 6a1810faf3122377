using System.Globalization;
using System.Text.RegularExpressions;

namespace SoftSensor.Calibration.Tables;

/// <summary>Writes CSV whose numbers read back exactly, and whose text a spreadsheet cannot take for a formula.</summary>
internal sealed partial class CsvWriter(TextWriter output)
{
    private bool rowStarted;

    public CsvWriter Text(string text)
    {
        StartCell();
        string safe = CellText.IsNumber(text) ? text : FormulaStart().Replace(text, "$1'");
        output.Write(safe.AsSpan().ContainsAny(",\"\r\n") ? $"\"{safe.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : safe);
        return this;
    }

    /// <summary>Writes an empty cell for a number that is not finite.</summary>
    public CsvWriter Number(double number)
    {
        StartCell();
        Span<char> digits = stackalloc char[32];
        if (double.IsFinite(number) && number.TryFormat(digits, out int length, provider: CultureInfo.InvariantCulture))
        {
            output.Write(digits[..length]);
        }

        return this;
    }

    public void EndRow()
    {
        output.Write('\n');
        rowStarted = false;
    }

    public void Row(params IEnumerable<string> texts)
    {
        foreach (string text in texts)
        {
            Text(text);
        }

        EndRow();
    }

    private void StartCell()
    {
        if (rowStarted)
        {
            output.Write(',');
        }

        rowStarted = true;
    }

    // A spreadsheet in another locale starts a cell at a semicolon, a tab or a line break too.
    [GeneratedRegex("""(^|[;\t\r\n])(?=[\s"]*[-=+@])""")]
    private static partial Regex FormulaStart();
}
