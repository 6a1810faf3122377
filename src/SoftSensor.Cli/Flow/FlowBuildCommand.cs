using System.CommandLine;
using System.Text;
using SoftSensor.Calibration.Flow;
using SoftSensor.Cli.Terminal;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Flow;

internal sealed class FlowBuildCommand : Command
{
    private readonly Argument<string> meterPath = FlowCommand.Meter();
    private readonly Option<string> modelPath = CommonOptions.Out("Write the model to this file.");
    private readonly Option<string> report = CommonOptions.Report();
    private readonly OutputGuard guard;

    public FlowBuildCommand()
        : base("build", "Build a model from a meter file, which describes the pipe and its probes.")
    {
        Add(meterPath);
        Add(modelPath);
        Add(report);
        guard = new OutputGuard(this);
        this.WithExamples("softsensor flow build config/meter.json --out pipe.json");
        SetAction((parsed, cancellation) => Task.Run(() => Run(parsed), cancellation));
    }

    // A file does not say which code page it is in, and a misread name would match no reading.
    private static void WarnOfCodePage(ParseResult parsed, string path, SensorModel model)
    {
        string[] guessed = [.. model.Inputs.Select(input => input.Name).Where(name => !Ascii.IsValid(name))];
        bool isFile = new FileInfo(AtomicFile.Target(path)) is { Exists: true, Length: > 0 };
        if (guessed is not [] && isFile && InputFile.DetectUnicode(InputFile.Read(path, maxMegabytes: 16).Span) is null)
        {
            parsed.Warn($"'{path}' is not in UTF-8, so it was taken for Western European text, which gives the names "
                + $"{string.Join(", ", guessed)}. Save it as UTF-8.");
        }
    }

    private void Run(ParseResult parsed)
    {
        var meter = FlowMeter.Read(parsed.GetRequiredValue(meterPath));
        string path = parsed.GetRequiredValue(modelPath);
        guard.Check(parsed, meter.Files, (path, FileKind.Model), (parsed.GetValue(report), FileKind.Report));
        FlowCalibration calibration = meter.Build();
        calibration.Model.Save(path);
        parsed.Save(report, reportPath => calibration.SaveReport(reportPath, Path.GetFileName(meter.Files[0])));
        WarnOfCodePage(parsed, meter.Files[0], calibration.Model);
        parsed.Warn(calibration.Warnings);
        parsed.Output().WriteTable(["model", path], calibration.Model.Provenance.Select(entry => new[] { entry.Key, entry.Value }));
    }
}
