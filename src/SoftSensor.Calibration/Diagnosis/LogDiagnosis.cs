using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Faults;
using SoftSensor.Calibration.Fitting.Logs.Rows;
using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Diagnosis;

/// <summary>The faults of some logs, output by output. They are those that a fit with the same options finds.</summary>
public sealed class LogDiagnosis
{
    private LogDiagnosis(string source, OutputScreen[] screens, string timeColumn, CalibrationWarning[] warnings)
    {
        (Source, Outputs, Warnings) = (source, [.. screens.Select(screen => new LogOutputDiagnosis(screen))], warnings);
        TimeColumn = timeColumn;
        Findings = [.. screens.SelectMany(screen => screen.Faults.Select(
            fault => new LogFinding(screen, fault, FaultPlace.Of(fault, screen, timeColumn))))];
    }

    /// <summary>Explains the columns of <see cref="ToCells"/>.</summary>
    public static string Legend => LogDiagnosisReport.Key;

    /// <summary>Each output's part of the diagnosis.</summary>
    public IReadOnlyList<LogOutputDiagnosis> Outputs { get; }

    /// <summary>The findings of one output after another, each with its plain faults first.</summary>
    public IReadOnlyList<LogFinding> Findings { get; }

    /// <summary>What was left out or could not be judged, with the codes of <see cref="FitWarningCodes"/>.</summary>
    public IReadOnlyList<CalibrationWarning> Warnings { get; }

    internal string Source { get; }

    internal string TimeColumn { get; }

    /// <summary>Holds each output against what its inputs and the rest of the logs lead one to expect.</summary>
    /// <param name="tables">The logs. Each is a separate recording.</param>
    /// <param name="options">The columns and rows, as for a fit. It needs <see cref="FitOptions.Time"/>.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidInputException">No output can be judged. The message says why.</exception>
    public static LogDiagnosis Of(IReadOnlyList<Table> tables, FitOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(tables);
        ArgumentNullException.ThrowIfNull(options);
        if (tables.Count == 0 || tables.Any(table => table is null))
        {
            throw new ArgumentException("Give at least one table, and no null.", nameof(tables));
        }

        Require.That(options.Time is not null, "The diagnosis of a log needs FitOptions.Time.");
        List<CalibrationWarning> warnings = [];
        var stack = new TableStack(TableStack.Aligned(tables, options, warnings), cancellation);
        options = ColumnChoice.Resolve(stack, options, warnings);
        var log = new LogRows(TrainingColumns.Read(stack, options), options, warnings);
        OutputScreen[] screens = OutputScreen.Of(log, options, cancellation);
        string[] unjudged = [.. screens.Where(screen => screen.Model is null).Select(WhyUnjudged)];
        Require.That(screens.Any(screen => screen.Model is not null || screen.Filling is not null), string.Join(' ', unjudged));
        warnings.AddRange(unjudged.Select(why => new CalibrationWarning(FitWarningCodes.NotJudged, why)));
        return new(stack.FileNames, screens, options.Time!, [.. warnings]);
    }

    /// <summary>The outcome in plain sentences, and what to do about it.</summary>
    public IReadOnlyList<string> Summary()
    {
        int Values(Verdict verdict) => Findings.Where(finding => finding.Verdict == verdict).Sum(finding => finding.Evidence.Count);
        (int plain, int doubtful, int judged) = (Values(Verdict.Outlier), Values(Verdict.Atypical), Outputs.Sum(output => output.RowCount));
        string Share(int values) => $"{values} of {judged} values {(values == 1 ? "is" : "are")}";
        List<string> sentences =
            [.. Outputs.SelectMany(output => FaultWarnings.OfWholeOutput(output.Screen)).Select(remark => remark.Message)];
        if (plain > 0)
        {
            sentences.Add($"{Share(plain)} clearly faulty (outlier). By default a fit leaves such values out.");
        }

        if (doubtful > 0)
        {
            sentences.Add($"{Share(doubtful)} possibly faulty (atypical). A fit keeps such values. If one proves wrong, empty its cell.");
        }

        return sentences.Count > 0 ? sentences : [$"No wrong values or faulty stretches in {judged} values."];
    }

    /// <summary>The findings as the cells of a table for people to read, with a header first.</summary>
    public IReadOnlyList<IReadOnlyList<string>> ToCells() => [LogDiagnosisReport.Header, .. Findings.Select(LogDiagnosisReport.Row)];

    /// <summary>Writes a self-contained HTML report.</summary>
    public void SaveReport(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        LogDiagnosisReport.Of(this).Save(path);
    }

    private static string WhyUnjudged(OutputScreen screen) => $"{screen.Output.Name} cannot be judged: "
        + (screen.Samples.Count < OutputScreen.MinSamples
            ? $"it has {screen.Samples.Count} measured values, and at least {OutputScreen.MinSamples} are needed."
            : "it has the same value throughout.");
}
