using System.CommandLine;
using System.Text.Json;
using SoftSensor.Calibration.Diagnosis;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Tables;
using SoftSensor.Cli.Fitting;
using SoftSensor.Cli.Terminal;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Diagnosis;

internal sealed class DiagnoseCommand : Command
{
    private readonly Option<string[]> inputs = CommonOptions.Names("--inputs", "The columns that the outputs depend on.");
    private readonly Option<string[]> outputs = CommonOptions.Names("--outputs", "The columns whose values are checked.");
    private readonly Option<string[]> where = RowOptions.Where();
    private readonly Option<string[]> exclude = RowOptions.Exclude();
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly Option<string> report = CommonOptions.Report();
    private readonly TableArgument tableArgument;

    public DiagnoseCommand()
        : base("diagnose", "Find the outliers and the atypical points in a table.")
    {
        foreach (Option option in new Option[] { inputs, outputs, where, exclude, json, report })
        {
            Add(option);
        }

        tableArgument = new TableArgument(this);
        this.WithExamples("softsensor diagnose bench.csv --inputs speed,load,egr --outputs NOx,CO --report diagnosis.html");
        SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
    }

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        CommonOptions.RequireSeparateFiles(tableArgument.Path(parsed), parsed.GetValue(report));
        TableDiagnosis diagnosis = Diagnose(parsed, tableArgument.Read(parsed), cancellation);
        parsed.Warn(diagnosis.Warnings);
        if (parsed.GetValue(report) is { } path)
        {
            DiagnosisReport.Of(diagnosis).Save(path);
        }

        if (parsed.GetValue(json))
        {
            parsed.PrintJson(writer => WriteJson(writer, diagnosis));
            return;
        }

        TextWriter output = parsed.Output();
        if (diagnosis.Findings.Any())
        {
            output.WriteTable(DiagnosisReport.Header, diagnosis.Findings.Select(finding => DiagnosisReport.Row(finding.Output, finding.Row)));
            output.WriteLine(DiagnosisReport.Key);
            output.WriteLine();
        }

        output.WriteLine(string.Join(output.NewLine, diagnosis.Summary()));
    }

    private TableDiagnosis Diagnose(ParseResult parsed, Table table, CancellationToken cancellation)
    {
        using var progress = new ProgressLine(parsed);
        var options = new FitOptions(parsed.GetRequiredValue(inputs), parsed.GetRequiredValue(outputs))
        {
            Where = parsed.GetValue(where) ?? [],
            Exclude = parsed.GetValue(exclude) ?? [],
            Progress = progress,
        };
        return new TableDiagnosis(table, options, cancellation);
    }

    private static void WriteJson(Utf8JsonWriter writer, TableDiagnosis diagnosis)
    {
        writer.WriteStartObject();
        writer.WriteObjects("points", diagnosis.Findings, finding => WritePoint(writer, diagnosis.Table, finding.Output, finding.Row));
        writer.WriteObjects("outputs", diagnosis.Outputs, output =>
        {
            writer.WriteString("name", output.Quantity.Name);
            writer.WriteNumber("rows", output.Rows.Count);
            writer.WriteFigure("scatter", output.Scatter);
        });
        writer.WriteEndObject();
    }

    private static void WritePoint(Utf8JsonWriter writer, Table table, OutputDiagnosis output, RowEvidence row)
    {
        writer.WriteNumber("row", row.Row + 1);
        writer.WriteNumber("line", table.LineOf(row.Row));
        writer.WriteString("output", output.Quantity.Name);
        writer.WriteString("verdict", row.VerdictName);
        writer.WriteFigure("measured", row.Measured);
        writer.WriteFigure("expected", row.Expected);
        writer.WriteFigure("standardisedResidual", row.Standardised);
        writer.WriteFigure("score", row.Score);
        writer.WriteStartArray("sharedWith");
        foreach (int other in row.Supporters)
        {
            writer.WriteNumberValue(other + 1);
        }

        writer.WriteEndArray();
        if (row.Comparison is { } comparison)
        {
            WriteEffect(writer, "geostat", comparison.Geostat);
            WriteEffect(writer, "gp", comparison.Gp);
        }
    }

    private static void WriteEffect(Utf8JsonWriter writer, string name, ModelEffect effect) => writer.WriteObject(name, () =>
    {
        writer.WriteFigure("r2Without", effect.Without);
        writer.WriteFigure("r2With", effect.With);
    });
}
