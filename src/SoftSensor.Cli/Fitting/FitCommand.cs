using System.CommandLine;
using System.Text.Json;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Validation;
using SoftSensor.Cli.Terminal;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Fitting;

internal sealed class FitCommand : Command
{
    private readonly Option<string[]> inputs = CommonOptions.Names("--inputs", "The columns that the sensor will be given.");
    private readonly Option<string[]> outputs = CommonOptions.Names("--outputs", "The columns that it will estimate.");
    private readonly Option<string> modelPath = CommonOptions.Out("The model file to write.");
    private readonly Option<string[]> where = RowOptions.Where();
    private readonly Option<string[]> exclude = RowOptions.Exclude();
    private readonly Option<string[]> signed = CommonOptions.Names("--signed", "Outputs that may be negative although the table's never are.", required: false);
    private readonly Option<string[]> nonNegative = CommonOptions.Names("--non-negative", "Outputs that cannot be negative although some measurements are.", required: false);
    private readonly Option<int> seed = new Option<int>("--seed") { Description = "Chooses the rows that a large table's parameters are estimated from. [default: 0]", HelpName = "N" }
        .Within(int.MinValue, int.MaxValue);
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly Option<string> report = CommonOptions.Report();
    private readonly MethodOptions method;
    private readonly TableArgument tableArgument;

    public FitCommand()
        : base("fit", "Fit a model to a table, and print its leave-one-out scores.")
    {
        foreach (Option option in new Option[] { inputs, outputs, modelPath, report, json, where, exclude, signed, nonNegative, seed })
        {
            Add(option);
        }

        method = new MethodOptions(this);
        tableArgument = new TableArgument(this);
        this.WithExamples(
            "softsensor fit bench.csv --inputs speed,fuel_mass,egr --outputs NOx,CO --out engine.json --report fit.html",
            "softsensor fit bench.csv --inputs fuel_mass,egr --outputs NOx --where speed=2000 --method gp --out local.json",
            "softsensor fit soil.csv --inputs x,y --outputs zinc --covariance spherical+nugget --distance raw --fix range=900 --out zinc.json");
        SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
    }

    private static void WriteJson(Utf8JsonWriter writer, FitResult result)
    {
        writer.WriteStartObject();
        writer.WriteNumber("rows", result.Table.RowCount);
        writer.WriteObjects("outputs", result.Outputs, fit =>
        {
            writer.WriteScores(fit.Data.Quantity, fit.Scores);
            writer.WriteStartArray("suspectRows");
            foreach (int index in fit.Suspects)
            {
                writer.WriteNumberValue(fit.Data.Rows[index] + 1);
            }

            writer.WriteEndArray();
        });
        writer.WriteEndObject();
    }

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        string path = parsed.GetRequiredValue(modelPath);
        string? reportPath = parsed.GetValue(report);
        CommonOptions.RequireSeparateFiles(tableArgument.Path(parsed), path, reportPath);
        FitResult result = Fit(parsed, cancellation);
        result.Model.Save(path);
        parsed.Warn(result.Warnings);
        if (reportPath is not null)
        {
            FitReport.Of(result).Save(reportPath);
        }

        if (parsed.GetValue(json))
        {
            parsed.PrintJson(writer => WriteJson(writer, result));
            return;
        }

        TextWriter output = parsed.Output();
        output.WriteLine("Leave-one-out scores:");
        output.WriteTable(ScoreTable.Header, result.Outputs.Select(fit => ScoreTable.Row(fit.Data.Quantity, fit.Scores)));
        parsed.Note($"Wrote {path}{(reportPath is null ? "" : $" and {reportPath}")}.");
    }

    private FitResult Fit(ParseResult parsed, CancellationToken cancellation)
    {
        using var progress = new ProgressLine(parsed);
        var options = new FitOptions(parsed.GetRequiredValue(inputs), parsed.GetRequiredValue(outputs))
        {
            Recipe = method.Recipe(parsed),
            Where = parsed.GetValue(where) ?? [],
            Exclude = parsed.GetValue(exclude) ?? [],
            Signed = parsed.GetValue(signed) ?? [],
            NonNegative = parsed.GetValue(nonNegative) ?? [],
            Seed = parsed.GetValue(seed),
            Progress = progress,
        };
        Table table = tableArgument.Read(parsed);
        return ModelFitter.Fit(table, options, cancellation);
    }
}
