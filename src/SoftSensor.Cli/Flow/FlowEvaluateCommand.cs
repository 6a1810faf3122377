using System.CommandLine;
using System.Text.Json;
using SoftSensor.Calibration.Flow.Evaluation;
using SoftSensor.Calibration.Flow.Meters;
using SoftSensor.Calibration.Flow.Reports;
using SoftSensor.Calibration.Flow.Sections;
using SoftSensor.Cli.Terminal;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Flow;

internal sealed class FlowEvaluateCommand : Command
{
    private readonly Argument<string> meterPath = FlowCommand.Meter();
    private readonly Option<string> library =
        Flag.Of<string>("--library", "Score on the flow profiles in this folder instead of the built-in simulated ones.", "FOLDER");

    private readonly Option<int> turns =
        Flag.Of<int>("--turns", "Try the meter at this many angles in each profile.", "N").Default(BenchSetup.UsualTurns).Within(1, 120);

    private readonly Option<double> noise = Flag.Of<double>(
        "--noise", "Add this much noise to each speed. By default only the headline score has noise, that of the meter file.", "fraction")
        .Within(0, MeterLimits.MaxNoise);

    private readonly Option<bool> json = CommonOptions.Json();
    private readonly Option<string> report = CommonOptions.Report();
    private readonly OutputGuard guard;

    public FlowEvaluateCommand()
        : base("evaluate", "Score a meter on known flow profiles, and compare it with other methods and the standard traverses.")
    {
        Add(meterPath);
        Array.ForEach<Option>([library, turns, noise, json, report], Add);
        guard = new OutputGuard(this);
        this.WithExamples(
            "softsensor flow evaluate config/meter.json --report evaluation.html",
            "softsensor flow evaluate meter.json --library my-sections --noise 0.01");
        SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
    }

    private static void WriteJson(Utf8JsonWriter writer, MeterEvaluation evaluation)
    {
        writer.WriteString("method", evaluation.Meter.Method.Name());
        writer.WriteString("compared", evaluation.Setup.Compared);
        foreach (TrialTable table in evaluation.Tables)
        {
            writer.WriteObjects(table.Key, table.Groups, group =>
            {
                writer.WriteString("name", group.Name);
                writer.WriteNumber("readings", group.Scores.Count);
                writer.WriteNumber("bad", group.Scores.Refused);
                writer.WriteFigure("bias", group.Scores.Bias);
                writer.WriteFigure("rms", group.Scores.Rms);
                writer.WriteFigure("worst", group.Scores.Worst);
                writer.WriteFigure("coverage", group.Scores.Coverage);
                writer.WriteFigure("halfWidth", group.Scores.MeanHalfWidth);
                writer.WriteFigure("medianHalfWidth", group.Scores.MedianHalfWidth);
                writer.WriteFigure("suspect", group.Scores.SuspectShare);
            });
        }
    }

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        Meter meter = MeterFile.Read(parsed.GetRequiredValue(meterPath));
        SectionLibrary sections = parsed.GetValue(library) is { } folder ? SectionLibrary.Read(folder) : SectionLibrary.Shipped;
        guard.Check(parsed, [.. meter.Files, .. sections.Files], (parsed.GetValue(report), FileKind.Report));
        var setup = new BenchSetup(sections, parsed.GetValue(turns), parsed.GetValue(noise));
        MeterEvaluation evaluation = parsed.WithProgress(progress => MeterEvaluation.Of(meter, setup, progress, cancellation));
        parsed.Save(report, reportPath => FlowReports.OfEvaluation(evaluation, meter.Files[0]).Save(reportPath));
        parsed.Print(json, writer => WriteJson(writer, evaluation), output =>
        {
            output.WriteLine(evaluation.Conditions.Printable());
            foreach (TrialTable table in evaluation.Tables)
            {
                output.WriteLine();
                output.WriteTable(table.Header, table.Rows);
            }
        });
    }
}
