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
    private const int MaxRowsInFlag = 50;

    private readonly Option<string[]> inputs = CommonOptions.Names("--inputs", "Predict the outputs from these columns.");
    private readonly Option<string[]> outputs = CommonOptions.Names("--outputs", "Check the values in these columns.");
    private readonly Option<string[]> define = CommonOptions.Define("Calculate a column to name in --inputs or --outputs.");
    private readonly RowOptions rows = new();
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly Option<string> report = CommonOptions.Report();
    private readonly OutputGuard guard;
    private readonly LogFlags log;
    private readonly TableArgument tableArgument;

    public DiagnoseCommand()
        : base("diagnose", "Find the outliers and the atypical points in a table, or the faults in a log.")
    {
        Array.ForEach<Option>([inputs, outputs, report, json], Add);
        this.AddGroup("Choosing rows and columns", [define, .. rows.All]);
        tableArgument = new TableArgument(this, log = new LogFlags(this, hasModel: false));
        guard = new OutputGuard(this);
        this.WithExamples(
            "softsensor diagnose bench.csv --inputs speed,load,egr --outputs NOx,CO --report diagnosis.html",
            "softsensor diagnose monday.csv tuesday.csv --time time --inputs speed,load --outputs NOx");
        SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
    }

    private static void WriteText(TextWriter output, TableDiagnosis diagnosis, int[] excluded)
    {
        if (diagnosis.Findings.Count > 0)
        {
            IReadOnlyList<IReadOnlyList<string>> cells = diagnosis.ToCells();
            output.WriteTable(cells[0], cells.Skip(1));
            output.WriteLine(TableDiagnosis.Legend);
            output.WriteLine();
        }

        output.WriteLine(string.Join(output.NewLine, diagnosis.Summary()));
        if (diagnosis.RowsWith(Verdict.Outlier) is { Count: > 0 } outliers)
        {
            string listed = outliers.Count + excluded.Length <= MaxRowsInFlag ? string.Join(',', outliers.Union(excluded).Order()) : "ROWS";
            output.WriteLine($"Only if every outlier proves wrong, fit with --exclude {listed}.");
        }
    }

    private static void WriteJson(Utf8JsonWriter writer, TableDiagnosis diagnosis)
    {
        writer.WriteObjects("points", diagnosis.Findings, finding => WritePoint(writer, finding));
        writer.WriteObjects("outputs", diagnosis.Outputs, output =>
        {
            writer.WriteString("name", output.Output.Name);
            writer.WriteNumber("rows", output.RowCount);
            writer.WriteFigure("scatter", output.Scatter);
        });
    }

    private static void WritePoint(Utf8JsonWriter writer, Finding finding)
    {
        writer.WriteNumber("row", finding.Row);
        writer.WriteNumber("line", finding.Line);
        writer.WriteString("output", finding.Output.Name);
        writer.WriteString("verdict", finding.Verdict.ToString().ToLowerInvariant());
        writer.WriteFigure("measured", finding.Measured);
        writer.WriteFigure("expected", finding.Expected);
        writer.WriteFigure("standardisedResidual", finding.StandardisedResidual);
        writer.WriteFigure("score", finding.Score);
        writer.WriteFigures("sharedWith", [.. finding.SharedWith]);
        if (finding is { Geostat: { } geostat, Gp: { } gp })
        {
            WriteChange(writer, "geostat", geostat);
            WriteChange(writer, "gp", gp);
        }
    }

    private static void WriteChange(Utf8JsonWriter writer, string name, R2Change change) => writer.WriteObject(name, () =>
    {
        writer.WriteFigure("r2Without", change.Without);
        writer.WriteFigure("r2With", change.With);
    });

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        guard.Check(parsed, tableArgument.Paths(parsed), (parsed.GetValue(report), FileKind.Report));
        var options = new FitOptions(parsed.GetRequiredValue(inputs), parsed.GetRequiredValue(outputs))
        {
            Time = log.Time(parsed),
            Run = log.Run(parsed),
            Where = rows.Where(parsed),
            Define = parsed.GetValue(define) ?? [],
        };
        if (options.Time is null && tableArgument.Paths(parsed).Length > 1 && !log.Joins(parsed))
        {
            throw new InvalidInputException("diagnose takes one table, or with --time several logs.");
        }

        Table[] tables =
            tableArgument.ReadAll(parsed, tableArgument.Options(parsed) with { Columns = options.ColumnsNeeded() }, options.ToLogOptions());
        options = options with { Exclude = rows.Exclude(parsed, tables) };
        if (options.Time is null)
        {
            DiagnoseTable(parsed, tables[0], options, cancellation);
        }
        else
        {
            DiagnoseLogs(parsed, tables, options, cancellation);
        }
    }

    private void DiagnoseLogs(ParseResult parsed, Table[] tables, FitOptions options, CancellationToken cancellation)
    {
        LogDiagnosis diagnosis = parsed.WithProgress(
            progress => LogDiagnosis.Of(tables, options with { Progress = progress }, cancellation));
        parsed.Warn(diagnosis.Warnings);
        parsed.Save(report, diagnosis.SaveReport);
        parsed.Print(json, writer => LogFindings.WriteJson(writer, diagnosis), output => LogFindings.WriteText(output, diagnosis));
    }

    private void DiagnoseTable(ParseResult parsed, Table table, FitOptions options, CancellationToken cancellation)
    {
        TableDiagnosis diagnosis = parsed.WithProgress(
            progress => TableDiagnosis.Of(table, options with { Progress = progress }, cancellation));
        parsed.Warn(diagnosis.Warnings);
        parsed.Save(report, diagnosis.SaveReport);
        parsed.Print(json, writer => WriteJson(writer, diagnosis), output => WriteText(output, diagnosis, [.. options.Exclude]));
    }
}
