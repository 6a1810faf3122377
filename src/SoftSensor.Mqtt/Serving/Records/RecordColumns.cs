using System.Globalization;
using System.Text.RegularExpressions;

namespace SoftSensor.Mqtt.Serving.Records;

/// <summary>The columns of one model's record: the time, the inputs, the references, the estimates, and what its log had besides.</summary>
internal sealed partial class RecordColumns(SensorModel model)
{
    // A fit refuses a table with a larger number.
    private const double Largest = 1e100;

    private readonly Quantity[] inputs = [.. model.Inputs, .. model.ConditionColumns];

    public int InputCount => inputs.Length;

    public int OutputCount => model.Outputs.Count;

    public string Header => string.Join(',', Names.Concat(LogColumns).Select(Text));

    private string[] Names => field ??=
        ["time", .. inputs.Concat(model.Outputs).Select(one => one.Name), .. model.Outputs.Select(output => $"{output.Name}_estimate")];

    /// <summary>The model looks for its time and its run under their own names.</summary>
    private string[] LogColumns => field ??=
        [.. new[] { model.TimeColumn, model.RunColumn }.OfType<string>().Except(Names, StringComparer.OrdinalIgnoreCase)];

    public static string Number(double value) => Math.Abs(value) <= Largest ? value.ToString(CultureInfo.InvariantCulture) : "";

    public static string[] Split(string line) => CommaOutsideQuotes().Split(line);

    /// <summary>The cells of a time, the inputs, and the references and estimates. Times have one width, so they sort as text.</summary>
    public string[] Cells(double[] row)
    {
        string time = DateTime.UnixEpoch.AddMicroseconds(Math.Round(row[0] * 1e6))
            .ToString("yyyy-MM-ddTHH:mm:ss.ffffffZ", CultureInfo.InvariantCulture);
        return [time, .. row.Skip(1).Select(Cell), .. LogColumns.Select(name => name == model.TimeColumn ? time : "")];

        string Cell(double value, int at) =>
            inputs.ElementAtOrDefault(at)?.Levels is not { } levels ? Number(value) : value >= 0 ? Text(levels[(int)value]) : "";
    }

    private static string Text(string text) => FormulaStart().Replace(text.ReplaceLineEndings(" "), "'") is var safe
        && safe.AsSpan().ContainsAny(',', '"') ? $"\"{safe.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : safe;

    // A spreadsheet in another locale starts a cell at a semicolon or a tab too.
    [GeneratedRegex("""(?<=^|[;\t])(?=[\s"]*[=+@-])""")]
    private static partial Regex FormulaStart();

    [GeneratedRegex(""",(?=(?:[^"]*"[^"]*")*[^"]*$)""")]
    private static partial Regex CommaOutsideQuotes();
}
