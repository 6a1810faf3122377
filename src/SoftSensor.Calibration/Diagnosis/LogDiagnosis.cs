using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Faults;
using SoftSensor.Calibration.Fitting.Logs;
using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Diagnosis;

/// <summary>A fault of a log, with its output and its place.</summary>
internal sealed record LogFinding(OutputScreen Screen, Fault Fault, FaultPlace Place)
{
    public Verdict Verdict => Fault.IsPlain ? Verdict.Outlier : Verdict.Atypical;
}

/// <summary>The faults of some logs, output by output. They are those that a fit with the same options finds.</summary>
/// <param name="Source">The files' names.</param>
/// <param name="Outputs">What was found in each output.</param>
/// <param name="Findings">The faults of one output after another.</param>
/// <param name="Remarks">What holds for the whole of an output: that it is held or interpolated, or leads its inputs.</param>
/// <param name="Warnings">What was left out or could not be judged.</param>
internal sealed record LogDiagnosis(
    string Source, OutputScreen[] Outputs, LogFinding[] Findings, CalibrationWarning[] Remarks, CalibrationWarning[] Warnings)
{
    /// <exception cref="InvalidInputException">No output can be judged. The message says why.</exception>
    public static LogDiagnosis Of(IReadOnlyList<Table> tables, FitOptions options, CancellationToken cancellation)
    {
        var stack = new TableStack(tables, cancellation);
        List<CalibrationWarning> warnings = [];
        options = ColumnChoice.Resolve(stack, options, warnings);
        var log = new LogRows(TrainingColumns.Read(stack, options), options, warnings);
        OutputScreen[] screens = OutputScreen.Of(log, options, cancellation);
        string[] unjudged = [.. screens.Where(screen => screen.Model is null).Select(WhyUnjudged)];
        Require.That(screens.Any(screen => screen.Model is not null || screen.Filling is not null), string.Join(' ', unjudged));
        return new(
            stack.FileNames,
            screens,
            [.. screens.SelectMany(screen => screen.Faults.Select(
                fault => new LogFinding(screen, fault, FaultPlace.Of(fault, screen.Samples, options.Time!))))],
            [.. screens.SelectMany(screen => FaultWarnings.OfWholeOutput(screen, options))],
            [.. warnings, .. unjudged.Select(why => new CalibrationWarning(FitWarningCodes.NotJudged, why))]);
    }

    /// <summary>The outcome in plain sentences, and what to do about it.</summary>
    public IEnumerable<string> Summary()
    {
        int Values(bool plain) => Findings.Where(finding => finding.Fault.IsPlain == plain).Sum(finding => finding.Fault.Count);
        int judged = Outputs.Where(output => output.Model is not null).Sum(output => output.Samples.Count);
        string Share(int values) => $"{values} of {judged} values {(values == 1 ? "is" : "are")}";
        if (Values(plain: true) is > 0 and var plain)
        {
            yield return $"{Share(plain)} plainly at fault (outlier). 'softsensor fit' leaves such values out, unless given --keep-faults.";
        }

        if (Values(plain: false) is > 0 and var doubtful)
        {
            yield return $"{Share(doubtful)} doubtful (atypical), and a fit keeps such values. If one proves wrong, empty its cell.";
        }

        if (Findings.Length == 0 && judged > 0)
        {
            yield return $"No wrong values or faulty stretches in {judged} values.";
        }
    }

    private static string WhyUnjudged(OutputScreen screen) => $"{screen.Output.Name} cannot be judged: "
        + (screen.Samples.Count < OutputScreen.MinSamples
            ? $"it has {screen.Samples.Count} measured values, and at least {OutputScreen.MinSamples} are needed."
            : "it keeps the same value.");
}
