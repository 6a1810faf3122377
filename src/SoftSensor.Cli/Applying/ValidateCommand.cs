using System.CommandLine;
using System.Text.Json;
using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Validation;
using SoftSensor.Cli.Terminal;
using SoftSensor.Drift;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Applying;

internal sealed class ValidateCommand : Command
{
    private readonly Argument<string> modelPath = CommonOptions.Model();
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly Option<string> report = CommonOptions.Report();
    private readonly ReadingFlags flags;
    private readonly OutputGuard guard;
    private readonly TableArgument tableArgument;

    public ValidateCommand()
        : base("validate", "Compare a model's estimates with the measured outputs in a table, and print its scores.")
    {
        Add(modelPath);
        Add(json);
        Add(report);
        flags = new ReadingFlags(this, "Score the means over periods of this length, and print their relative accuracy.");
        (guard, tableArgument) = (new OutputGuard(this), new TableArgument(this, flags.Log));
        this.WithExamples(
            "softsensor validate engine.json new-points.csv --report validation.html",
            "softsensor validate engine.json next-year.csv --reference-every 24",
            "softsensor validate turbine.json audit.csv --time time --period 3600 --report audit.html",
            "softsensor validate column.json log.csv --time time --reference-delay 14400");
        SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
    }

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        string path = parsed.GetRequiredValue(modelPath);
        guard.Check(parsed, [path, .. tableArgument.Paths(parsed)], (parsed.GetValue(report), FileKind.Report));
        SensorModel model = ModelArgument.Load(path, tableArgument.Path(parsed));
        ValidationOptions options = flags.Read(parsed);
        IEnumerable<string> measured = model.Outputs.Select(quantity => quantity.Name);
        Table table = tableArgument.ReadOne(
            parsed, TableReadings.OptionsFor(tableArgument.Options(parsed), model, options, measured), options.ToLogOptions(model));
        var validation = new ModelValidation(model, table, options, cancellation);
        parsed.Warn(validation.Warnings);
        if (parsed.GetValue(report) is { } reportPath)
        {
            validation.SaveReport(reportPath, path);
        }

        if (parsed.GetValue(json))
        {
            parsed.PrintJson(writer => WriteJson(writer, validation));
            return;
        }

        TextWriter output = parsed.Output();
        output.WriteTable(ScoreTable.Header, validation.Outputs.Select(scored => ScoreTable.Row(scored.Quantity, scored.Scores)));
        output.WriteLine();
        foreach ((IReadOnlyList<string> header, IEnumerable<IReadOnlyList<string>> rows) in
            new[] { (Audit.Header, Audit.Rows(validation.Outputs)), (BackTest.Header, BackTest.Rows(validation.Outputs)) })
        {
            if (rows.Any())
            {
                output.WriteTable(header, rows);
                output.WriteLine();
            }
        }

        output.WriteLine(string.Join('\n', validation.Describe().Select(line => line.Printable())));
    }

    private static void WriteJson(Utf8JsonWriter writer, ModelValidation validation)
    {
        writer.WriteStartObject();
        writer.WriteNumber("rows", validation.Table.RowCount);
        WriteCounts(
            writer, EstimateNames.Quality, validation.RowsByQuality.Select(count => KeyValuePair.Create(count.Key.Name(), count.Value)));
        WriteCounts(writer, EstimateNames.Flags, validation.RowsByFlag);
        writer.WriteObjects("outputs", validation.Outputs, output =>
        {
            writer.WriteScores(output.Quantity, output.Scores);
            if (output.Audit is { } audit)
            {
                writer.WriteNumber("periods", audit.Periods.Count);
                writer.WriteFigure("relativeAccuracy", audit.RelativeAccuracy);
                writer.WriteFigure("confidence", audit.Confidence);
                writer.WriteFigure("correlation", audit.Correlation);
            }

            if (output.BackTest is { } test)
            {
                writer.WriteNumber("references", test.References);
                writer.WriteNumber("referencesUsed", test.Used);
                writer.WriteFigure("rmseWithoutReferences", test.RmseWithout);
                writer.WriteFigure("rmseHoldingLast", test.RmseHolding);
            }
        });
        writer.WriteObjects("surprises", validation.Surprises, surprise =>
        {
            writer.WriteNumber("row", surprise.Row + 1);
            writer.WriteString("output", validation.Model.Outputs[surprise.Output].Name);
            writer.WriteString("verdict", surprise.Verdict.Name());
        });
        writer.WriteEndObject();
    }

    private static void WriteCounts(Utf8JsonWriter writer, string name, IEnumerable<KeyValuePair<string, int>> counts)
    {
        writer.WriteStartObject(name);
        foreach ((string key, int count) in counts)
        {
            writer.WriteNumber(key, count);
        }

        writer.WriteEndObject();
    }
}
