using System.CommandLine;
using System.Text.Json;
using SoftSensor.Calibration.Surfaces;
using SoftSensor.Cli.Terminal;
using SoftSensor.Kriging;
using SoftSensor.Storage;
using static SoftSensor.Figures;

namespace SoftSensor.Cli.Surfaces;

internal sealed class TrendCommand : SurveyCommand
{
    private readonly Option<int> degree = Degree(1, "Fit a least-squares surface of this degree.");
    private readonly Option<int?> bands =
        Flag.Of<int?>("--bands", "Split each input into N bands for median polish. [default: about one row a cell]", "N").Within(1, 1000);

    public TrendCommand()
        : base("trend", "Fit a trend surface by least squares and by median polish.")
    {
        AddOptions(degree, bands);
        this.WithExamples("softsensor trend config/wells/wells.csv --inputs u,v --output level --degree 3 --picture trend.svg");
    }

    protected override void Run(ParseResult parsed, CancellationToken cancellation)
    {
        var study = TrendStudy.Of(Read(parsed), parsed.GetValue(degree), parsed.GetValue(bands), cancellation);
        Draw(parsed, () =>
        {
            study.Survey.RequirePlane("--picture");
            return SurfacePictures.Of(study);
        });
        Print(parsed, study.Survey, writer => WriteJson(writer, study), output => WriteText(output, study));
    }

    private static IEnumerable<(string Input, PolishBand Band)> Effects(TrendStudy study) =>
        study.Polish.Bands.SelectMany((bands, input) => bands.Select(band => (study.Survey.Inputs[input].Name, band)));

    private static void WriteText(TextWriter output, TrendStudy study)
    {
        TrendSurface surface = study.Surface;
        output.WriteLine($"Least-squares surface of degree {study.Degree}, from {study.Survey.Count} rows");
        output.WriteTable(["term", "coefficient", "std error", "t", "p"], study.Terms.Select(line => new[]
        {
            line.Term, Round(line.Coefficient.Value, 5), Round(line.Coefficient.StandardError, 5), Fixed(line.Coefficient.T, 2),
            line.Coefficient.P < 0.001 ? "<0.001" : Fixed(line.Coefficient.P, 3),
        }));
        output.WriteLine($"R2 {Fixed(surface.R2, 3)}, adjusted {Fixed(surface.AdjustedR2, 3)}; "
            + $"MSE {Round(surface.MeanSquaredError)} on {surface.DegreesOfFreedom} degrees of freedom");
        output.WriteLine();
        output.WriteLine($"Median polish: overall level {Round(study.Polish.Overall)}");
        output.WriteTable(
            ["input", "band centre", "rows", "effect"],
            Effects(study).Select(line => new[] { line.Input, Round(line.Band.Centre), $"{line.Band.Count}", Round(line.Band.Effect) }));
        output.WriteLine();
        output.WriteTable(
            ["method", "leave-one-out MSE"],
            [
                ["plain mean", Round(study.Survey.ErrorOfMean)],
                ["least squares", Round(study.SurfaceError)],
                ["median polish", Round(study.PolishError)],
            ]);
    }

    private static void WriteJson(Utf8JsonWriter writer, TrendStudy study)
    {
        writer.WriteObject("leastSquares", () =>
        {
            writer.WriteNumber("degree", study.Degree);
            writer.WriteObjects("terms", study.Terms, line =>
            {
                writer.WriteString("term", line.Term);
                writer.WriteFigure("coefficient", line.Coefficient.Value);
                writer.WriteFigure("standardError", line.Coefficient.StandardError);
                writer.WriteFigure("t", line.Coefficient.T);
                writer.WriteFigure("p", line.Coefficient.P);
            });
            writer.WriteFigure("r2", study.Surface.R2);
            writer.WriteFigure("adjustedR2", study.Surface.AdjustedR2);
            writer.WriteFigure("mse", study.Surface.MeanSquaredError);
            writer.WriteFigure("looMse", study.SurfaceError);
        });
        writer.WriteObject("medianPolish", () =>
        {
            writer.WriteFigure("overall", study.Polish.Overall);
            writer.WriteObjects("bands", Effects(study), line =>
            {
                writer.WriteString("input", line.Input);
                writer.WriteFigure("centre", line.Band.Centre);
                writer.WriteNumber("rows", line.Band.Count);
                writer.WriteFigure("effect", line.Band.Effect);
            });
            writer.WriteFigure("looMse", study.PolishError);
        });
    }
}
