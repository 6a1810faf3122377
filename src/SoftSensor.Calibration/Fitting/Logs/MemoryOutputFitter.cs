using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Logs.Doubts;
using SoftSensor.Calibration.Fitting.Logs.Feedback;
using SoftSensor.Calibration.Fitting.Logs.Kriged;
using SoftSensor.Calibration.Fitting.Logs.Lagged;
using SoftSensor.Calibration.Fitting.Logs.Linear;
using SoftSensor.Calibration.Fitting.Logs.Rows;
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
        var flat = new OutputModel(new EstimateCombiner(data.Scaling, Warp.None, 0, Interval.Z95, data.IsNonNegative), box);
        (MemberFit[] members, PresentFit? alone) = Members(prepared, data, targets, job);
        OutputBlend blend = OutputBlend.Of(members, alone?.HeldOut, targets);
        OutputModel present = blend.Blend.PresentShare > 0 ? alone!.Model : flat;
        WarmUp warmUp = WarmUpFit.Of(blend.Blend, blend.Error, path);
        job.Report("calibrating the intervals");
        double[] effects = InputUseFit.Effects(blend.Blend, present, data.Scaling, path);
        var histories = new StateDomainFit(log, targets, [.. effects.Select(effect => effect / warmUp.Tolerated)], warmUp, job);
        HeldOutEstimate[] heldOut = HeldOut(log, targets, blend, histories);
        ErrorModel error = ErrorFit.Of(heldOut);
        double drift = DriftAllowance.Of([.. heldOut.Select(estimate => ((int)targets.Folds[estimate.Step], estimate.Error))]);
        var result = new MemoryOutput(data.Scaling, blend.Blend, error with { Weights = [.. error.Weights.Select(w => drift * w)] }, warmUp)
        {
            Domain = histories.Domain,
        };
        return new MemoryOutputFit(
            result,
            present,
            [.. heldOut.Select(estimate => log.Rows[estimate.Step])],
            [.. heldOut.Select(estimate => rows.Measured[output][log.Rows[estimate.Step]])],
            [.. heldOut.Select(estimate => result.Estimate(estimate.Signs.Value, error.HalfWidth(estimate.Signs), 0, data.IsNonNegative))],
            blend.Describe(log.StepSeconds))
        {
            Effects = effects,
            Drift = drift,
            Baselines = BaselinesOf(members[0], targets, blend.Steps, data.Scaling),
        };
    }

    /// <summary>The candidates with a memory, of which the first is linear, and the one without. A new kind is added here.</summary>
    private static (MemberFit[] Members, PresentFit? Present) Members(PreparedLog prepared, OutputData data, Targets targets, FitJob job)
    {
        LaggedLog log = prepared.Lagged;
        var ridge = RidgeMember.Fit(log, targets, job);
        MemberFit?[] members = [ridge.ToMember(log), KrigedFit.Of(log, targets, ridge.Targets, job)];
        OutputBlend SoFar(PresentFit? present) => OutputBlend.Of([.. members.OfType<MemberFit>()], present?.HeldOut, targets);

        OutputBlend ofPast = SoFar(present: null);
        WarmUp warmUp = WarmUpFit.Of(ofPast.Blend, ofPast.Error, prepared.Path);
        bool hasLittleLag = double.Hypot(warmUp.After(0, double.PositiveInfinity), warmUp.Lasting) < LittleLag * ofPast.Error;
        PresentFit? present = hasLittleLag && !data.IsConstant ? PresentFit.Of(prepared, data, targets, job) : null;

        // Feedback is the slowest to train, so it comes last, and is given up if it cannot catch up with the others.
        Targets[] choices = ridge.Targets.DeadSteps > 0 ? [targets, ridge.Targets] : [targets];
        OutputBlend others = SoFar(present);
        double rival = targets.Error(step => others.HeldOutAt(step).Value, others.Steps);
        members = [.. members, FeedbackFit.Of(log, choices, ridge.Strongest(log), rival, job)];
        return ([.. members.OfType<MemberFit>()], present);
    }

    private static Baselines BaselinesOf(MemberFit linear, Targets targets, int[] steps, Scaling scaling)
    {
        double[] means = [.. Enumerable.Range(0, LogRows.FoldCount).Select(fold =>
            steps.Where(step => targets.Folds[step] != fold).Select(step => (double)targets.Values[step]).DefaultIfEmpty().Average())];
        double Rmse(Func<int, double> estimate) => scaling.Scale * DriftAllowance.Rmse(
            [.. steps.Select(step => ((int)targets.Folds[step], estimate(step) - targets.Values[step]))]);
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
