using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Scoring;
using SoftSensor.Calibration.Fitting.Steady;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Memory;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Logs;

/// <summary>Fits a model whose outputs depend on the inputs' past.</summary>
internal static class MemoryFitter
{
    // Kriging the present alone is tried where the past moves an output by less than this many times its error.
    private const double LittleLag = 1.5;

    public static FitResult Fit(LogRows rows, FitOptions options, List<CalibrationWarning> earlier, CancellationToken cancellation)
    {
        var prepared = PreparedLog.Of(rows, options, cancellation);
        (TrainingTable sample, LaggedLog log) = (prepared.Sample, prepared.Lagged);

        // With fewer outputs than cores, each output's folds share them instead.
        MemoryOutputFit[] fits = Cores.Map(
            sample.Outputs.Count,
            output => Fit(prepared, output, new FitJob(sample.Outputs[output].Quantity.Name, options.Seed, options.Progress, cancellation)),
            work: sample.Outputs.Count % Environment.ProcessorCount == 0 ? long.MaxValue : 0);
        IEnumerable<KeyValuePair<string, string>> provenance = FitProvenance.Of(rows.Columns.Source, rows.MeasuredCount, options, [
            ("recordings", $"{rows.Recordings.Length}"),
            ("usual step", $"{Figures.Round(log.StepSeconds, 3)} s"),
            .. sample.Outputs.Zip(fits).SelectMany(pair => Findings(pair.First.Quantity.Name, pair.Second, log)),
        ]);
        RegressionModel present = StaticFitter.WithSubject(
            "The model", () => StaticFitter.Assemble(sample, options, fits.Select(fit => fit.Present), provenance));
        var model =
            new MemoryModel(present, log.StepSeconds, log.Chain, [.. fits.Select(fit => fit.Output with { Excerpt = fit.Excerpt(rows) })]);
        CalibrationWarning[] warnings =
        [
            .. earlier,
            .. sample.Warnings,
            .. LogWarnings.OfVariety(
                rows.Columns.Selected.Select(sample.PointInSingles), sample.Outputs.Max(output => output.VaryingInputs.Length)),
            .. sample.Outputs.Zip(fits).SelectMany(pair => FitWarnings.OfScores(pair.First, pair.Second.Scores)),
        ];
        return new FitResult(model, rows.MeasuredCount, [.. fits.Select(fit => fit.Scores)], warnings, () =>
            LogReport.Of(model, rows, fits, warnings))
        {
            ScoredBy = HoldOut.Stretches,
            SuspectRows = rows.SuspectRows,
        };
    }

    private static (string, string)[] Findings(string output, MemoryOutputFit fit, LaggedLog log) =>
    [
        ($"{output} model", fit.Description),
        ($"{output} warms up in", $"{Figures.Round(fit.Output.WarmUp.SettlingSteps() * log.StepSeconds, 3)} s"),
        ($"{output} stretches left out", FitProvenance.Describe(fit.Scores)),
    ];

    /// <summary>Fits each member, and blends them by their errors on the folds held out.</summary>
    private static MemoryOutputFit Fit(PreparedLog prepared, int output, FitJob job)
    {
        (LogRows rows, TrainingTable sample, Domain domain, LaggedLog log, var path) = prepared;
        OutputData data = sample.Outputs[output];
        var targets = new Targets(log, rows, output, data.Scaling);
        var dynamics = DynamicsFit.Of(log, targets, job);
        int[] steps = [.. targets.Measured];
        double ErrorAt(int step) => dynamics.HeldOut[step] - targets.Values[step];
        double error = Math.Sqrt(steps.Average(step => Math.Pow(ErrorAt(step), 2)));
        bool hasLittleLag =
            WarmUpFit.Of(log.Chain, dynamics.ToDynamics(log, 1), error, path).After(0, double.PositiveInfinity) < LittleLag * error;
        PresentFit? present = hasLittleLag && !data.IsConstant ? PresentFit.Of(prepared, data, targets, job) : null;
        IReadOnlyDictionary<int, double> alone = present?.HeldOut ?? new Dictionary<int, double>();
        double share = alone.Count == 0
            ? 0
            : MemberShares.OfSecond([.. alone.Select(step => (ErrorAt(step.Key), step.Value - targets.Values[step.Key]))]);

        double[] activities = Activities(log, dynamics.HeldOut, 1 - share);
        HeldOutEstimate[] heldOut = [.. (share > 0 ? [.. alone.Keys] : steps)
            .Select(step => (Step: step, Value: double.Lerp(dynamics.HeldOut[step], alone.GetValueOrDefault(step), share)))
            .Select(at => new HeldOutEstimate(at.Step, at.Value, activities[at.Step], at.Value - targets.Values[at.Step]))];
        Dynamics response = dynamics.ToDynamics(log, 1 - share);
        WarmUp warmUp = WarmUpFit.Of(log.Chain, response, Math.Sqrt(heldOut.Average(estimate => estimate.Error * estimate.Error)), path);
        var result = new MemoryOutput(data.Scaling, response, share, ErrorFit.Of(heldOut), warmUp);
        var flat = new OutputModel(new EstimateCombiner(data.Scaling, Warp.None, 0, Interval.Z95, data.IsNonNegative), domain);
        string[] members = [share > 0 ? $"{Figures.Percent(share, 0)} kriged present" : "", dynamics.Describe(log, 1 - share)];
        return new MemoryOutputFit(
            result,
            share > 0 ? present!.Model : flat,
            [.. heldOut.Select(estimate => log.Rows[estimate.Step])],
            [.. heldOut.Select(estimate => rows.Measured[output][log.Rows[estimate.Step]])],
            [.. heldOut.Select(estimate =>
                result.Estimate(estimate.Value, result.Error.HalfWidth(estimate.Value, estimate.Activity), data.IsNonNegative))],
            string.Join(", ", members.Where(member => member.Length > 0)));
    }

    private static double[] Activities(LaggedLog log, float[] estimates, double share)
    {
        (double recent, double activity, double[] activities) = (0, 0, new double[estimates.Length]);
        for (int step = 0; step < estimates.Length; step++)
        {
            ErrorModel.Follow(share * estimates[step], log.Steps[step], ref recent, ref activity);
            activities[step] = ErrorModel.Activity(share * estimates[step], recent, activity);
        }

        return activities;
    }
}
