using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Scoring;
using SoftSensor.Memory;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Logs;

/// <summary>Fits each member for one output of a log, blends them, and measures what the blend does not know.</summary>
internal static class MemoryOutputFitter
{
    // Kriging the present alone is tried where the past moves an output by less than this many times its error.
    private const double LittleLag = 1.5;

    public static MemoryOutputFit Fit(PreparedLog prepared, int output, FitJob job)
    {
        (LogRows rows, TrainingTable sample, Domain box, LaggedLog log, LogPath path) = prepared;
        OutputData data = sample.Outputs[output];
        var targets = new Targets(log, rows, output, data.Scaling);
        MemberFit[] members = Members(log, targets, job);
        var blend = new OutputBlend(members, present: null, targets);
        Tune.Log($" {job.Output}: {string.Join(", ", members.Select(member => $"{member.Name} d{member.DeadSteps} {Math.Sqrt(targets.Error(member.HeldOut)):F4}"))} blend {blend.Error:F4}");
        WarmUp warmUp = WarmUpFit.Of(blend.Blend, blend.Error, path);
        var present = new OutputModel(new EstimateCombiner(data.Scaling, Warp.None, 0, Interval.Z95, data.IsNonNegative), box);
        if (double.Hypot(warmUp.After(0, double.PositiveInfinity), warmUp.Lasting) < LittleLag * blend.Error && !data.IsConstant
            && PresentFit.Of(prepared, data, targets, job) is { HeldOut.Count: > 0 } alone
            && new OutputBlend(members, alone.HeldOut, targets) is { Blend.PresentShare: > 0 } withPresent)
        {
            (blend, present, warmUp) = (withPresent, alone.Model, WarmUpFit.Of(withPresent.Blend, withPresent.Error, path));
        }

        job.Report("measuring what it does not know");
        double[] effects = InputUseFit.Effects(blend.Blend, present, data.Scaling, path);
        var histories = new StateDomainFit(log, targets, [.. effects.Select(effect => effect / warmUp.Tolerated)], warmUp, job);
        HeldOutEstimate[] heldOut = HeldOut(log, targets, blend, histories);
        ErrorModel error = ErrorFit.Of(heldOut);
        double drift = DriftAllowance.Of([.. heldOut.Select(estimate => ((int)targets.Folds[estimate.Step], estimate.Error))]);
        var result = new MemoryOutput(data.Scaling, blend.Blend, error with { Weights = [.. error.Weights.Select(w => drift * w)] }, warmUp)
        {
            Domain = histories.Domain,
        };
        Tune.Log($" {job.Output}: {blend.Describe(log.StepSeconds)}; warm {warmUp.SettlingSteps()} lasting {warmUp.Lasting:F3} drift {drift:F2} radius {histories.Domain.Radius:F2} w {string.Join(' ', result.Error.Weights.Select(w => $"{w:F2}"))}");
        return new MemoryOutputFit(
            result,
            present,
            [.. heldOut.Select(estimate => log.Rows[estimate.Step])],
            [.. heldOut.Select(estimate => rows.Measured[output][log.Rows[estimate.Step]])],
            [.. heldOut.Select(estimate => result.Estimate(estimate.Signs.Value, error.HalfWidth(estimate.Signs), data.IsNonNegative))],
            blend.Describe(log.StepSeconds))
        {
            Effects = effects,
            Drift = drift,
            Baselines = BaselinesOf(members[0], targets, blend.Steps, data.Scaling),
        };
    }

    /// <summary>The candidates with a memory, of which the first is linear. A new kind of member is added here.</summary>
    private static MemberFit[] Members(LaggedLog log, Targets targets, FitJob job)
    {
        var ridge = RidgeMember.Fit(log, targets, job);
        MemberFit? kriged = KrigedFit.Of(log, targets, ridge.Targets, job);
        MemberFit[] members = [ridge.ToMember(log), .. kriged is null ? [] : new[] { kriged }];
        Targets[] choices = ridge.Targets.DeadSteps > 0 ? [targets, ridge.Targets] : [targets];
        double rival = members.Min(member => targets.Error(member.HeldOut));
        return FeedbackFit.Of(log, choices, ridge.Strongest(log), rival, job) is { } feedback ? [.. members, feedback] : members;
    }

    private static Baselines BaselinesOf(MemberFit linear, Targets targets, int[] steps, Scaling scaling)
    {
        double[] means = [.. Enumerable.Range(0, LogRows.FoldCount).Select(fold =>
            steps.Where(step => targets.Folds[step] != fold).Select(step => (double)targets.Values[step]).DefaultIfEmpty().Average())];
        double Rmse(Func<int, double> estimate) =>
            scaling.Scale * DriftAllowance.Rmse([.. steps.Select(step => ((int)targets.Folds[step], estimate(step) - targets.Values[step]))]);
        return new(Rmse(step => means[targets.Folds[step]]), Rmse(step => linear.HeldOut[step]));
    }

    private static HeldOutEstimate[] HeldOut(LaggedLog log, Targets targets, OutputBlend blend, StateDomainFit histories)
    {
        (double recent, double activity, List<HeldOutEstimate> heldOut) = (0, 0, []);
        for (int step = 0; heldOut.Count < blend.Steps.Length; step++)
        {
            Blended own = blend.HeldOutAt(step);
            ErrorModel.Follow(own.OfPast, log.Steps[step], ref recent, ref activity);
            if (step == blend.Steps[heldOut.Count])
            {
                var signs = new ErrorSigns(
                    own.Value, ErrorModel.Activity(own.OfPast, recent, activity), own.Disagreement, histories.HeldOutDistance(step));
                heldOut.Add(new(step, signs, own.Value - targets.Values[step]));
            }
        }

        return [.. heldOut];
    }
}
