using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Screening;
using SoftSensor.Calibration.Tables;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Calibration.Diagnosis;

/// <summary>The outliers and atypical points of a table, output by output.</summary>
public sealed class TableDiagnosis
{
    private TableDiagnosis(TrainingTable training, OutputDiagnosis[] outputs, CalibrationWarning[] warnings)
    {
        (Source, RowCount, Outputs, Warnings) = (training.Source.FileNames, training.RowCount, outputs, warnings);
        TableWarnings = training.Source.Warnings;
        Findings = [.. outputs.SelectMany(output => output.Findings)];
    }

    /// <summary>Explains the columns of <see cref="ToCells"/>.</summary>
    public static string Legend => DiagnosisReport.Key;

    /// <summary>The count of rows that were chosen and have every input.</summary>
    public int RowCount { get; }

    /// <summary>Each output's part of the diagnosis.</summary>
    public IReadOnlyList<OutputDiagnosis> Outputs { get; }

    /// <summary>The findings of one output after another.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>What was left out or could not be judged, with the codes of <see cref="FitWarningCodes"/>.</summary>
    public IReadOnlyList<CalibrationWarning> Warnings { get; }

    internal CalibrationWarning[] TableWarnings { get; }

    internal string Source { get; }

    /// <summary>Holds each value of the outputs against what the other rows lead one to expect.</summary>
    /// <param name="table">The measurements.</param>
    /// <param name="options">The columns and rows, as for a fit. The choice of model plays no part.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidInputException">No output can be judged. The message says why.</exception>
    public static TableDiagnosis Of(Table table, FitOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(table);
        ArgumentNullException.ThrowIfNull(options);
        List<CalibrationWarning> passedOver = [];
        var tables = new TableStack(options.Define is [] ? [table] : TableStack.Aligned([table], options, passedOver));
        options = ColumnChoice.Resolve(tables, options with { Method = FitMethod.Auto, Kriging = null }, passedOver);
        var training = new TrainingTable(TrainingColumns.Read(tables, options), options);
        string?[] reasons = [.. training.Outputs.Select(SuspectSearch.WhyUnjudgeable)];
        Require.That(reasons.Contains(null), string.Join(' ', reasons));

        OutputDiagnosis[] outputs = Cores.Map(training.Outputs.Count, index =>
        {
            OutputData data = training.Outputs[index];
            var job = new FitJob(data.Quantity.Name, options.Seed, options.Progress, cancellation);
            RowEvidence[] rows = reasons[index] is null ? new TwoModelTest(data, job).Apply(SuspectSearch.Judge(data, job)) : [];
            return new OutputDiagnosis(data.Quantity, rows, training.Source);
        });
        IEnumerable<CalibrationWarning> unjudged = reasons.OfType<string>().Select(
            why => new CalibrationWarning(FitWarningCodes.NotJudged, why));
        return new TableDiagnosis(training, outputs, [.. passedOver, .. training.Warnings, .. unjudged]);
    }

    /// <summary>The rows that hold a value with this verdict, in order. Row 1 is the first row of data.</summary>
    public IReadOnlyList<int> RowsWith(Verdict verdict) =>
        [.. Findings.Where(finding => finding.Verdict == verdict).Select(finding => finding.Row).Distinct().Order()];

    /// <summary>The outcome in plain sentences, and what to do about it.</summary>
    public IReadOnlyList<string> Summary()
    {
        int outliers = RowsWith(Verdict.Outlier).Count, atypical = RowsWith(Verdict.Atypical).Count;
        string Share(int rows) => $"{rows} of {RowCount} rows {(rows == 1 ? "holds" : "hold")}";
        List<string> sentences = [];
        if (outliers > 0)
        {
            sentences.Add($"{Share(outliers)} an outlier. Check the record or measure again; if a value is wrong, empty its cell.");
            sentences.Add(
                "Caution: leave out only values that you know to be wrong. Dropping correct values inflates the fit's scores and " +
                "narrows its intervals, which then cover fewer new readings than they claim.");
        }

        if (atypical > 0)
        {
            sentences.Add(
                $"{Share(atypical)} an atypical value, which may be a real regime. Keep such rows, and measure more around them.");
        }

        return sentences.Count > 0 ? sentences : [$"No outliers or atypical values in {RowCount} rows."];
    }

    /// <summary>The findings as the cells of a table for people to read, with a header first.</summary>
    public IReadOnlyList<IReadOnlyList<string>> ToCells() => [DiagnosisReport.Header, .. Findings.Select(DiagnosisReport.Row)];

    /// <summary>Writes a self-contained HTML report.</summary>
    public void SaveReport(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        DiagnosisReport.Of(this).Save(path);
    }
}
