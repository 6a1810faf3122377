using System.CommandLine;
using System.Text.Json;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Refitting;
using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Validation;
using SoftSensor.Cli.Terminal;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Fitting;

internal sealed class RefitCommand : Command
{
    private readonly Argument<string> modelPath = new("MODEL") { Description = "A model file from 'fit' or 'refit'." };
    private readonly Option<string> outPath = CommonOptions.Out("Write the new model to this file, which may be MODEL. A backup is kept.");
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly RowOptions rows = new();
    private readonly OutputGuard guard;
    private readonly LogFlags log;
    private readonly TableArgument tableArgument;

    public RefitCommand()
        : base("refit", "Fit a model again with its original options and new data, and save it only if it is better.")
    {
        Add(modelPath);
        Array.ForEach<Option>([outPath, json, rows.Excluded], Add);
        (guard, tableArgument) = (new OutputGuard(this), new TableArgument(this, log = new LogFlags(this, hasModel: true)));
        guard.Force.Description = "Write the new model even if it is not better, or would overwrite another kind of file.";
        this.WithExamples("softsensor refit engine.json bench.csv record --out engine.json");
        SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
    }

    private static void WriteText(TextWriter output, ModelRefit refit)
    {
        output.WriteLine("Scores on new rows that neither model has seen:");
        output.WriteTable(["model", .. ScoreTable.Header], refit.Outputs.SelectMany(one => (string[][])[
            ["old", .. ScoreTable.Row(one.Output, one.Before)], ["new", .. ScoreTable.Row(one.Output, one.After)]]));
        output.WriteLine($"\n{string.Join('\n', refit.Outputs.Select(one => $"{one.Output.Name.Printable()}: {one.Reason}"))}");
    }

    /// <summary>Copies the file that is about to be replaced to a name that is still free.</summary>
    private static string Keep(string path)
    {
        string kept = Enumerable.Range(1, int.MaxValue).Select(count => Path.ChangeExtension(path, $"old-{count}{Path.GetExtension(path)}"))
            .First(name => !Path.Exists(name));
        using FileStream old = InputFile.Open(path);
        AtomicFile.Write(kept, old.CopyTo, modeOf: path);
        return kept;
    }

    private int Run(ParseResult parsed, CancellationToken cancellation)
    {
        string path = parsed.GetRequiredValue(outPath);
        guard.Check(parsed, tableArgument.Paths(parsed), (path, FileKind.Model));
        SensorModel old = ModelArgument.Load(parsed.GetRequiredValue(modelPath), tableArgument.Path(parsed));
        FitOptions options = ModelRefit.OptionsOf(old);
        options = options with { Time = log.Time(parsed) ?? options.Time, Run = log.Run(parsed) ?? options.Run };
        TableOptions wanted = TableReadings.OptionsFor(tableArgument.Options(parsed), old, new(), options.ColumnsNeeded());
        Table[] tables = tableArgument.ReadAll(parsed, wanted, options.ToLogOptions());
        ModelRefit refit = parsed.WithProgress(progress =>
            new ModelRefit(old, tables, options with { Exclude = rows.Exclude(parsed, tables), Progress = progress }, cancellation));

        // Most rows of a record have no measurement, and that needs no warning.
        parsed.Warn(refit.Fit.CodedWarnings.Where(warning => warning.Code != FitWarningCodes.MissingOutput));
        parsed.Warn(refit.Warnings);
        bool writes = refit.IsAccepted || parsed.GetValue(guard.Force);
        string? kept = writes && new FileInfo(AtomicFile.Target(path)) is { Exists: true, Length: > 0 } ? Keep(path) : null;
        if (writes)
        {
            refit.Fit.Model.Save(path);
        }

        parsed.Print(json, WriteJson, output => WriteText(output, refit));
        parsed.Note(!writes ? "The new model was refused, and nothing was written. Give --force to write it anyway."
            : $"Wrote {path}, model {refit.Fit.Model.ShortFingerprint}."
                + (kept is null ? "" : $" The file that it replaced is kept as {kept}. To go back, copy that over {path}."));
        return writes ? ExitStatus.Success : ExitStatus.Refused;

        void WriteJson(Utf8JsonWriter writer)
        {
            writer.WriteBoolean("accepted", refit.IsAccepted);
            writer.WriteString("written", writes ? path : null);
            writer.WriteString("kept", kept);
            writer.WriteString("oldModel", old.ShortFingerprint);
            writer.WriteString("newModel", refit.Fit.Model.ShortFingerprint);
            writer.WriteObjects("outputs", refit.Outputs, output =>
            {
                writer.WriteString("output", output.Output.Name);
                writer.WriteString("verdict", output.Verdict);
                writer.WriteObject("old", () => writer.WriteScores(output.Output, output.Before));
                writer.WriteObject("new", () => writer.WriteScores(output.Output, output.After));
            });
        }
    }
}
