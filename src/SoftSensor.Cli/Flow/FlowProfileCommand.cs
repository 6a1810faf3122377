using System.CommandLine;
using SoftSensor.Calibration;
using SoftSensor.Calibration.Flow.Reports;
using SoftSensor.Calibration.Reports;
using SoftSensor.Calibration.Tables;
using SoftSensor.Cli.Terminal;
using SoftSensor.Flow;

namespace SoftSensor.Cli.Flow;

internal sealed class FlowProfileCommand : Command
{
    private readonly Argument<string> modelPath = new("MODEL") { Description = "A model file from 'flow build'." };
    private readonly Option<int> row =
        Flag.Of<int>("--row", "Draw this row's reading. Row 1 is the first row of data.", "N").Default(1).Within(1, int.MaxValue);

    private readonly Option<string> picture = CommonOptions.Out("Write the picture to this file.", required: false).SvgOnly();
    private readonly Option<string> report = CommonOptions.Report();
    private readonly OutputGuard guard;
    private readonly TableArgument tableArgument;

    public FlowProfileCommand()
        : base("profile", "Draw the speed across the pipe, as reconstructed from one row of probe readings.")
    {
        Add(modelPath);
        Array.ForEach<Option>([row, picture, report], Add);
        tableArgument = new TableArgument(this);
        guard = new OutputGuard(this);
        this.WithExamples("softsensor flow profile pipe.json speeds.csv --row 3 --out section.svg");
        SetAction((parsed, cancellation) => Task.Run(() => Run(parsed), cancellation));
    }

    private static double[] ReadRow(Table table, FlowModel model, int number) => number <= table.RowCount
        ? [.. model.Inputs.Select(input => table.ColumnFor(input).ToNumbers()[number - 1])]
        : throw new InvalidInputException($"{table.Source} has {table.RowCount} rows, so --row {number} is past its end.");

    private void Run(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(modelPath);
        (string? picturePath, string? reportPath) = (parsed.GetValue(picture), parsed.GetValue(report));
        guard.Check(parsed, [path, tableArgument.Path(parsed)], (picturePath, FileKind.Picture), (reportPath, FileKind.Report));
        Require.That((picturePath ?? reportPath) is not null, "Give --out FILE.svg for a picture, or --report FILE.html for a page.");
        FlowModel model = SensorModel.Load(path).Fitted as FlowModel
            ?? throw new InvalidInputException($"'{path}' is not a flow meter. Give a model from 'softsensor flow build'.");
        double[] speeds = ReadRow(tableArgument.Read(parsed, model.Inputs.Select(input => input.Name)), model, parsed.GetValue(row));
        FlowProfile profile = model.Reconstruct(speeds);
        Require.That(
            profile.Quality != Quality.Bad,
            $"Row {parsed.GetValue(row)} gives no estimate ({string.Join(", ", profile.Flags)}). Choose another with --row.");
        parsed.SavePicture(picture, () => SectionCharts.Speeds(profile, model.Probes).ToSvg(height: SectionCharts.Height));
        parsed.Save(report, page => FlowReports.OfProfile(model, speeds, profile).Save(page));
        parsed.Output().WriteLine(FlowReports.Describe(profile).Printable());
    }
}
