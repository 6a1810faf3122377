using SoftSensor.Calibration.Behaviour;
using SoftSensor.Calibration.Fitting.Scoring;
using SoftSensor.Calibration.Reports;
using SoftSensor.Calibration.Validation;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting;

/// <summary>A fitted model, and how well it did.</summary>
public sealed class FitResult
{
    private readonly Func<FitResult, ReportPage> report;

    internal FitResult(
        SensorModel model, int rowCount, IReadOnlyList<Scores> scores, IReadOnlyList<CalibrationWarning> warnings,
        Func<FitResult, ReportPage> report)
    {
        (Model, RowCount, Scores, CodedWarnings, this.report) = (model, rowCount, scores, warnings, report);
        Warnings = [.. warnings.Select(warning => warning.Message)];
        SuspectRows = [.. scores.Select(_ => Array.Empty<int>())];
    }

    /// <summary>The model, ready to save or to use.</summary>
    public SensorModel Model { get; internal set; }

    /// <summary>The count of rows that were chosen and have every input.</summary>
    public int RowCount { get; }

    /// <summary>For each fitted output in order, the scores of estimating each row without it.</summary>
    public IReadOnlyList<Scores> Scores { get; }

    /// <summary>What was left out together with each row for its score.</summary>
    public HoldOut ScoredBy { get; internal init; }

    /// <summary>For each output in order, the rows that the others contradict, worst first. Row 1 is the first row of data.</summary>
    public IReadOnlyList<IReadOnlyList<int>> SuspectRows { get; internal set; }

    /// <summary>What the user should know: rows that were left out or look wrong, and outputs that the inputs do not explain.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The same warnings with their codes, such as those of <see cref="FitWarningCodes"/>.</summary>
    public IReadOnlyList<CalibrationWarning> CodedWarnings { get; }

    /// <summary>The inputs that hardly move any output, and so could be dropped.</summary>
    public IReadOnlyList<string> IdleInputs => field ??= InputEffects.Idle(Model.Fitted);

    /// <summary>For each output of a model with a memory, what simpler models would achieve. It is empty for other models.</summary>
    public IReadOnlyList<Baselines> Baselines { get; internal init; } = [];

    /// <summary>The inputs that <see cref="FitOptions.Select"/> left out. The model does not ask for them.</summary>
    public IReadOnlyList<string> DroppedInputs =>
        CodedWarnings.FirstOrDefault(warning => warning.Code == FitWarningCodes.InputsDropped)?.Columns ?? [];

    /// <summary>The model of a static fit.</summary>
    internal RegressionModel Regression => (RegressionModel)Model.Fitted;

    /// <summary>The evidence on each output of a static fit.</summary>
    internal IReadOnlyList<OutputFit> Outputs { get; init; } = [];

    /// <summary>For each output, the rows that were scored, counted from 0, with their estimates by what never saw them.</summary>
    internal IReadOnlyList<IEnumerable<(int Row, double Measured, Estimate Estimate)>> HeldOut { get; init; } = [];

    /// <summary>For a fit to a log, adds one output's chart over time and its faults to a page.</summary>
    internal Action<ReportPage, int>? AddLog { get; set; }

    /// <summary>Writes a self-contained HTML report.</summary>
    public void SaveReport(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        report(this).Save(path);
    }
}
