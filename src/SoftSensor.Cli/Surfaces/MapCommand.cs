using System.CommandLine;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Surfaces;
using SoftSensor.Cli.Terminal;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Surfaces;

internal sealed class MapCommand : SurveyCommand
{
    private readonly Option<double?> mean =
        Flag.Of<double?>("--mean", "Take the mean as known (simple kriging).", "number").Within(-1e100, 1e100);
    private readonly Option<string> estimator = Flag.Of<string>(
        "--estimator", "Estimate the free parameters from the variogram (wls) or by likelihood (reml, ml). [default: wls]", "wls|reml|ml")
        .AcceptOnlyFromAmong("wls", "reml", "ml");

    private readonly Option<string> outPath =
        CommonOptions.Out("Write the grid's CSV here rather than to standard output.", required: false);
    private readonly SpatialOptions spatial = new(Degree(0, "Fit a trend of this degree (universal kriging). 0 is ordinary kriging."));
    private readonly GridOptions gridOptions = new();

    public MapCommand()
        : base("map", "Interpolate the values onto a grid by kriging, with a standard deviation at each node.")
    {
        spatial.AddTo(this, mean, estimator);
        AddOptions([.. gridOptions.All, outPath]);
        this.WithExamples(
            "softsensor map config/wells/wells.csv --inputs u,v --output level --grid 200x60 --out map.csv --picture map.svg");
    }

    protected override void Run(ParseResult parsed, CancellationToken cancellation)
    {
        string? path = parsed.GetValue(outPath);
        SpatialSettings settings = Settings(parsed);
        Survey survey = Read(parsed, path);
        survey.RequirePlane("A map");
        survey.RequireAtMost(KrigedMap.MaxRows, "a map");
        MapGrid grid = gridOptions.Read(parsed, survey.Points);

        var study = VariogramStudy.Of(survey, settings, cancellation);
        parsed.Warn(study.Warnings);
        var map = KrigedMap.Of(survey, study.Choose(cancellation));
        if (map.Error >= survey.ErrorOfMean)
        {
            parsed.Warn("By leave-one-out this map predicts no better than the plain mean (MSE "
                + $"{Figures.Round(map.Error)} against {Figures.Round(survey.ErrorOfMean)}). Try another --model or --degree.");
        }

        Draw(parsed, () => SurfacePictures.Of(map, grid.X, grid.Y, cancellation));
        if (path is null && !WantsJson(parsed))
        {
            WriteSummary(parsed.InvocationConfiguration.Error, map);
            map.WriteCsv(parsed.Output(), grid, null, cancellation);
            return;
        }

        if (path is not null)
        {
            using var progress = new ProgressLine(parsed);
            AtomicFile.WriteText(path, writer => map.WriteCsv(writer, grid, progress, cancellation));
        }

        Print(
            parsed,
            survey,
            writer => writer.WriteObject("model", () => SpatialOptions.WriteFields(writer, map.Model, map.Error)),
            output => WriteSummary(output, map));
    }

    private static void WriteSummary(TextWriter output, KrigedMap map) =>
        output.WriteTable(SpatialOptions.Header, [SpatialOptions.Row(map.Model, map.Error)]);

    private SpatialSettings Settings(ParseResult parsed)
    {
        SpatialSettings settings = spatial.Read(parsed);
        KrigingOptions kriging = settings.Kriging with
        {
            Mean = parsed.GetValue(mean),
            Estimation =
                parsed.GetValue(estimator) switch { "reml" => EstimationKind.Reml, "ml" => EstimationKind.Ml, _ => EstimationKind.Wls },
        };
        return kriging is { Mean: not null, TrendDegree: > 0 }
            ? throw new InvalidInputException("--mean fixes the mean, so there is no trend for --degree to describe. Give only one.")
            : settings with { Kriging = kriging };
    }
}
