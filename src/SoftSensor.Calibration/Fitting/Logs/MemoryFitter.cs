using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Logs.Doubts;
using SoftSensor.Calibration.Fitting.Logs.Lagged;
using SoftSensor.Calibration.Fitting.Logs.Rows;
using SoftSensor.Calibration.Fitting.Scoring;
using SoftSensor.Calibration.Fitting.Steady;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Memory;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Logs;

/// <summary>Fits a model whose outputs depend on the inputs' past.</summary>
internal static class MemoryFitter
{
    public static FitResult Fit(LogRows rows, FitOptions options, List<CalibrationWarning> earlier, CancellationToken cancellation)
    {
        var prepared = PreparedLog.Of(rows, options, cancellation);
        (TrainingTable sample, LaggedLog log) = (prepared.Sample, prepared.Lagged);

        // With fewer outputs than cores, each output's folds share them instead.
        MemoryOutputFit[] fits = Cores.Map(
            sample.Outputs.Count,
            output => MemoryOutputFitter.Fit(
                prepared, output, new FitJob(sample.Outputs[output].Quantity.Name, options.Seed, options.Progress, cancellation)),
            work: sample.Outputs.Count % Environment.ProcessorCount == 0 ? long.MaxValue : 0);
        IEnumerable<KeyValuePair<string, string>> provenance = FitProvenance.Of(rows.Columns.Source, rows.MeasuredCount, options, [
            ("recordings", $"{rows.Recordings.Length}"),
            ("usual step", $"{Figures.Round(log.StepSeconds, 3)} s"),
            .. sample.Outputs.Zip(fits).SelectMany(pair => Findings(pair.First.Quantity.Name, pair.Second, log)),
        ]);
        RegressionModel present = StaticFitter.WithSubject(
            "The model", () => StaticFitter.Assemble(sample, options, fits.Select(fit => fit.Present), provenance, MemoryModelFile.Format));
        MemoryOutput[] outputs = [.. fits.Select(fit => fit.Output with { Excerpt = fit.Excerpt(rows) })];
        var model = new MemoryModel(present, log.StepSeconds, log.Chain, outputs)
        {
            Uses = InputUseFit.Of(prepared, [.. fits.Select(fit => fit.Effects)]),
        };
        CalibrationWarning[] warnings =
        [
            .. earlier,
            .. sample.Warnings,
            .. LogWarnings.OfVariety(
                rows.Columns.Selected.Select(sample.PointInSingles), sample.Outputs.Max(output => output.VaryingInputs.Length)),
            .. sample.Outputs.Zip(fits).SelectMany(pair => FitWarnings.OfScores(pair.First, pair.Second.Scores)),
        ];
        return new FitResult(model, rows.MeasuredCount, [.. fits.Select(fit => fit.Scores)], warnings, result =>
            LogReport.Of(model, rows, fits, result))
        {
            ScoredBy = HoldOut.Stretches,
            HeldOut = [.. fits.Select(fit => fit.Rows.Zip(fit.Measured, fit.HeldOut))],
            Baselines = [.. fits.Select(fit => fit.Baselines)],
            SuspectRows = rows.SuspectRows,
        };
    }

    private static (string, string)[] Findings(string output, MemoryOutputFit fit, LaggedLog log) =>
    [
        ($"{output} model", fit.Description),
        ($"{output} warms up in", $"{Figures.Round(fit.Output.WarmUp.SettlingSteps() * log.StepSeconds, 3)} s"),
        ($"{output} stretches left out", FitProvenance.Describe(fit.Scores)),
        ($"{output} allowance for drift", Figures.Percent(fit.Drift - 1, 0)),
    ];
}
