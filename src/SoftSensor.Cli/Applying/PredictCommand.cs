using System.CommandLine;
using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Validation;
using SoftSensor.Cli.Terminal;

namespace SoftSensor.Cli.Applying;

internal sealed class PredictCommand : Command
{
    private readonly Argument<string> modelPath = CommonOptions.Model();
    private readonly Option<string[]> keep = CommonOptions.Names("--keep", "Columns to copy in front of the estimates, such as a time or an id.", required: false);
    private readonly TableArgument tableArgument;

    public PredictCommand()
        : base("predict", "Print a model's estimates as CSV, one row for each row of a table.")
    {
        Add(modelPath);
        Add(keep);
        tableArgument = new TableArgument(this);
        this.WithExamples("softsensor predict engine.json settings.csv > estimates.csv", "softsensor predict engine.json log.xlsx --sheet Warm --keep time");
        SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
    }

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        SensorModel model = SensorModel.Load(parsed.GetRequiredValue(modelPath));
        Table table = tableArgument.Read(parsed);
        var readings = new TableReadings(model, table);
        TableColumn[] kept = [.. (parsed.GetValue(keep) ?? []).Select(table.Column)];
        parsed.Warn(readings.Warnings);

        var csv = new CsvWriter(parsed.Output());
        csv.Row(Header(model, kept));
        readings.Estimate(WriteRow, cancellation);

        void WriteRow(int row, Quality quality, ReadOnlySpan<Estimate> estimates, ReadOnlySpan<string> flags)
        {
            foreach (TableColumn column in kept)
            {
                csv.Text(column.Text(row));
            }

            foreach (Estimate estimate in estimates)
            {
                csv.Number(estimate.Value).Number(estimate.Low).Number(estimate.High);
            }

            csv.Text(quality.Name()).Text(string.Join(';', flags)).EndRow();
        }
    }

    // A kept column that shares an estimate's name, as a measured output does, must not shadow it.
    private static IEnumerable<string> Header(SensorModel model, TableColumn[] kept)
    {
        string[] estimated = [.. EstimateNames.Fields(model.Outputs)];
        return kept.Select(column => column.Quantity.Name)
            .Select(name => estimated.Contains(name, StringComparer.OrdinalIgnoreCase) ? name + "_measured" : name)
            .Concat(estimated);
    }
}
