using System.Text.Json;
using SoftSensor.Calibration.Diagnosis;
using SoftSensor.Cli.Terminal;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Diagnosis;

/// <summary>Prints the diagnosis of a log. Its JSON has the fields of a table's, and more.</summary>
internal static class LogFindings
{
    private const int MaxListed = 50;

    public static void WriteText(TextWriter output, LogDiagnosis diagnosis)
    {
        if (diagnosis.Findings.Count > 0)
        {
            IReadOnlyList<IReadOnlyList<string>> cells = diagnosis.ToCells();
            IReadOnlyList<string>[] listed = [.. diagnosis.Findings.Zip(cells.Skip(1))
                .GroupBy(row => row.First.Output.Name, row => row.Second).SelectMany(ofOutput => ofOutput.Take(MaxListed))];
            output.WriteTable(cells[0], listed);
            int unlisted = diagnosis.Findings.Count - listed.Length;
            output.WriteLine(LogDiagnosis.Legend + (unlisted > 0 ? $" --json lists {unlisted} more." : ""));
            output.WriteLine();
        }

        foreach (string sentence in diagnosis.Summary())
        {
            output.WriteLine(sentence.Printable());
        }
    }

    public static void WriteJson(Utf8JsonWriter writer, LogDiagnosis diagnosis)
    {
        writer.WriteObjects("points", diagnosis.Findings, finding => WritePoint(writer, finding));
        writer.WriteObjects("outputs", diagnosis.Outputs, output =>
        {
            writer.WriteString("name", output.Output.Name);
            writer.WriteNumber("rows", output.RowCount);
            writer.WriteFigure("scatter", output.Scatter);
            writer.WriteString("filled", output.Filled);
            writer.WriteFigure("leadSeconds", output.LeadSeconds);
        });
    }

    private static void WritePoint(Utf8JsonWriter writer, LogFinding finding)
    {
        writer.WriteNumber("row", finding.Row);
        if (finding.LastRow != finding.Row)
        {
            writer.WriteNumber("lastRow", finding.LastRow);
            writer.WriteString("lastTime", finding.LastTime);
        }

        writer.WriteString("time", finding.Time);
        writer.WriteString("file", finding.File);
        writer.WriteNumber("line", finding.Line);
        writer.WriteString("output", finding.Output.Name);
        writer.WriteString("verdict", finding.Verdict.ToString().ToLowerInvariant());
        writer.WriteString("fault", finding.Fault);
        writer.WriteFigure("measured", finding.Measured);
        writer.WriteFigure("expected", finding.Expected);
        writer.WriteFigure("standardisedResidual", finding.StandardisedResidual);
        writer.WriteFigure("score", finding.Score);
        writer.WriteFigures("sharedWith", []);
    }
}
