using System.Text.Json;
using SoftSensor.Calibration.Diagnosis;
using SoftSensor.Calibration.Fitting.Faults;
using SoftSensor.Cli.Terminal;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Diagnosis;

/// <summary>Prints the diagnosis of a log. Its JSON has the fields of a table's, and more.</summary>
internal static class LogFindings
{
    private const int MaxListed = 50;

    public static void WriteText(TextWriter output, LogDiagnosis diagnosis)
    {
        LogFinding[] listed =
            [.. diagnosis.Findings.GroupBy(finding => finding.Screen.Output.Name).SelectMany(ofOutput => ofOutput.Take(MaxListed))];
        if (listed.Length > 0)
        {
            output.WriteTable(LogDiagnosisReport.Header, listed.Select(LogDiagnosisReport.Row));
            int unlisted = diagnosis.Findings.Length - listed.Length;
            output.WriteLine(LogDiagnosisReport.Key + (unlisted > 0 ? $" --json lists {unlisted} more." : ""));
            output.WriteLine();
        }

        foreach (string sentence in diagnosis.Remarks.Select(remark => FlagNames.Rewrite(remark.Message)).Concat(diagnosis.Summary()))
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
            writer.WriteNumber("rows", output.Model is null ? 0 : output.Samples.Count);
            writer.WriteFigure("scatter", output.Model?.Scatter ?? double.NaN);
            writer.WriteString("filled", output.Filling?.Name);
            writer.WriteFigure("leadSeconds", output.LeadSeconds);
        });
    }

    private static void WritePoint(Utf8JsonWriter writer, LogFinding finding)
    {
        (OutputScreen screen, Fault fault, FaultPlace place) = finding;
        writer.WriteNumber("row", place.Row);
        if (place.LastRow != place.Row)
        {
            writer.WriteNumber("lastRow", place.LastRow);
            writer.WriteString("lastTime", place.LastTime);
        }

        writer.WriteString("time", place.Time);
        writer.WriteString("file", place.File);
        writer.WriteNumber("line", place.Line);
        writer.WriteString("output", screen.Output.Name);
        writer.WriteString("verdict", finding.Verdict.ToString().ToLowerInvariant());
        writer.WriteString("fault", fault.Name.Replace(' ', '_'));
        writer.WriteFigure("measured", fault.Measured);
        writer.WriteFigure("expected", fault.Expected);
        writer.WriteFigure("standardisedResidual", (fault.Measured - fault.Expected) / screen.Model!.Scatter);
        writer.WriteFigure("score", fault.Score);
        writer.WriteFigures("sharedWith", []);
    }
}
