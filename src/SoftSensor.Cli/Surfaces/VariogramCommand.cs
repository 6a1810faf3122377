using System.CommandLine;
using System.Text.Json;
using SoftSensor.Calibration.Surfaces;
using SoftSensor.Cli.Terminal;
using SoftSensor.Storage;
using static SoftSensor.Figures;

namespace SoftSensor.Cli.Surfaces;

internal sealed class VariogramCommand : SurveyCommand
{
    private readonly SpatialOptions options = new(Degree(0, "Remove a polynomial trend of this degree first."));

    public VariogramCommand()
        : base("variogram", "Show how values differ with distance, and fit variogram models.")
    {
        options.AddTo(this);
        AddOptions();
        this.WithExamples("softsensor variogram config/wells/wells.csv --inputs u,v --output level --bins 10 --picture variogram.svg");
    }

    protected override void Run(ParseResult parsed, CancellationToken cancellation)
    {
        var study = VariogramStudy.Of(Read(parsed), options.Read(parsed), cancellation);
        parsed.Warn(study.Warnings);
        Draw(parsed, () => SurfacePictures.Of(study));
        Print(parsed, study.Survey, writer => WriteJson(writer, study), output => WriteText(output, study));
    }

    private static void WriteText(TextWriter output, VariogramStudy study)
    {
        output.WriteTable(
            ["distance", "pairs", "classical", "robust"],
            study.Classical.Bins.Zip(
                study.Robust.Bins,
                (bin, robust) => new[] { Round(bin.Distance), $"{bin.Pairs}", Round(bin.Semivariance), Round(robust.Semivariance) }));
        output.WriteLine();
        output.WriteTable(SpatialOptions.Header, study.Models.Select(model => SpatialOptions.Row(model, study.Error(model))));
        output.WriteLine($"The plain mean's leave-one-out MSE is {Round(study.Survey.ErrorOfMean)}.");
    }

    private static void WriteJson(Utf8JsonWriter writer, VariogramStudy study)
    {
        writer.WriteObjects("bins", study.Classical.Bins.Zip(study.Robust.Bins), bins =>
        {
            writer.WriteFigure("distance", bins.First.Distance);
            writer.WriteNumber("pairs", bins.First.Pairs);
            writer.WriteFigure("classical", bins.First.Semivariance);
            writer.WriteFigure("robust", bins.Second.Semivariance);
        });
        writer.WriteObjects("models", study.Models, model => SpatialOptions.WriteFields(writer, model, study.Error(model)));
    }
}
