using System.CommandLine;
using SoftSensor.Calibration;
using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Validation;
using SoftSensor.Cli.Terminal;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Applying;

internal sealed class PredictCommand : Command
{
    private readonly Argument<string> modelPath = CommonOptions.Model();
    private readonly Option<string[]> keep =
        CommonOptions.Names("--keep", "Copy these columns, such as a time or an id, in front of the estimates.", required: false);

    private readonly Option<bool> totals = new("--totals") { Description = "Add each output's running total, in its unit times seconds." };
    private readonly Option<double?> maxGap = Flag.Of<double?>(
        "--max-gap-seconds",
        "Leave a longer pause than this out of totals and periods. [default: five times the usual time between rows, and at least 2]",
        "N").Within(0.001, 1e9);

    private readonly Option<string[]> limits = Flag.Of<string[]>(
        "--limit", "Check an output, or its mean over each --period, against a limit such as \"NOx<=25\". Repeat for more.", "condition");

    private readonly Option<bool> follow = new("--follow") { Description = "Answer each line of standard input as it arrives." };
    private readonly Option<string> outPath =
        CommonOptions.Out("Write the CSV to this file instead of standard output.", required: false);
    private readonly OutputGuard guard;
    private readonly ReadingFlags flags;
    private readonly TableArgument tableArgument;

    public PredictCommand()
        : base("predict", "Print a model's estimates as CSV, one row for each row of a table.")
    {
        Add(modelPath);
        Array.ForEach<Option>([outPath, keep, follow, limits, totals], Add);
        flags = new ReadingFlags(this, "Print one row for each period of this length, with its mean, total and availability.");
        this.AddGroup(LogFlags.Title, maxGap);
        (guard, tableArgument) = (new OutputGuard(this), new TableArgument(this, flags.Log));
        this.WithExamples(
            "softsensor predict engine.json settings.csv > estimates.csv",
            "softsensor predict engine.json log.xlsx --sheet Warm --keep time --out estimates.csv",
            "softsensor predict pipe.json day.csv --time time --totals",
            "softsensor predict turbine.json week.csv --time time --period 3600 --limit \"NOx<=50\"",
            "softsensor predict column.json log.csv --reference-every 10 --reference-delay 14400",
            "softsensor predict engine.json - --follow");
        SetAction(
            (parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation).WaitAsync(Stopping(parsed, cancellation)));
    }

    // A read from a pipe cannot be cancelled, so Ctrl-C leaves it behind.
    private CancellationToken Stopping(ParseResult parsed, CancellationToken cancellation) =>
        parsed.GetValue(follow) ? cancellation : CancellationToken.None;

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        (string modelFile, string? target) = (parsed.GetRequiredValue(modelPath), parsed.GetValue(outPath));
        bool follows = parsed.GetValue(follow);
        if (follows && target is not null)
        {
            throw new InvalidInputException("--follow answers on standard output, so it takes no --out. Redirect it with > instead.");
        }

        ValidationOptions options = flags.Read(parsed);
        bool hasPeriods = options.Sensor.PeriodSeconds is not null;
        guard.Check(parsed, [modelFile, .. tableArgument.Paths(parsed)], (target, hasPeriods ? FileKind.Periods : FileKind.Estimates));
        SensorModel model = ModelArgument.Load(modelFile, tableArgument.Path(parsed));
        Condition[] bounds = [.. (parsed.GetValue(limits) ?? []).Select(text => ConditionText.Parse(limits.Name, text))];
        options = options with
        {
            Sensor = options.Sensor with { Totals = parsed.GetValue(totals), MaxGapSeconds = parsed.GetValue(maxGap), Limits = bounds },
        };
        string[] keptNames = parsed.GetValue(keep) ?? [];
        if (hasPeriods && keptNames is not [])
        {
            throw new InvalidInputException("--keep cannot be used with --period, which prints periods and not rows. Leave one out.");
        }

        TableOptions wanted = TableReadings.OptionsFor(tableArgument.Options(parsed), model, options, keptNames);
        using TableReader reader = tableArgument.Open(parsed, wanted, options.ToLogOptions(model), follows);
        var readings = new TableReadings(model, reader, options);
        var references = ReferenceReplay.Of(readings, options);
        var pump = new RowPump(reader, readings, [.. reader.FieldsNamed(keptNames)], references);
        HashSet<CalibrationWarning> printed = [];
        void WarnOfNew() => parsed.Warn(readings.Warnings.Where(printed.Add));
        WarnOfNew();
        readings.Warned = follows ? WarnOfNew : null;
        Action<string>? warn = follows ? message => parsed.Warn(message) : null;
        Action<TextWriter> write = hasPeriods ? output => new PeriodPump(reader, readings, references).Run(output, warn, cancellation)
            : warn is not null ? output => pump.Follow(output, warn, cancellation)
            : output => pump.Run(output, cancellation);
        if (target is null or "-")
        {
            write(parsed.Output());
        }
        else
        {
            AtomicFile.WriteText(target, write);
        }

        parsed.Warn(reader.Warnings);
        WarnOfNew();
    }
}
