using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Memory;

namespace SoftSensor.Calibration.Fitting.Logs;

/// <summary>
/// One output's response to the inputs' past: a field for each fold, trained without it, and a ridge regression. The folds give
/// honest errors, and their average is better than any one of them.
/// </summary>
/// <param name="Ridge">The linear part.</param>
/// <param name="RidgeShare">Its share of the response.</param>
/// <param name="Fields">The kriged part, which is empty where measurements are few.</param>
/// <param name="Shape">The size of each field.</param>
/// <param name="HeldOut">At each step, the estimate of the models that never saw its fold.</param>
internal sealed record DynamicsFit(RidgeMember Ridge, double RidgeShare, FieldParameters[] Fields, FieldShape Shape, float[] HeldOut)
{
    // Training takes this many steps for the root of each measurement, within these bounds.
    private const double StepsPerRoot = 10;
    private const int MinSteps = 1600, MaxSteps = 6400;
    private const int FewPoints = 32, ManyPoints = 64, MeasurementsForMany = 5000;

    // A pilot has this many times fewer steps. The full training is looked at so many times.
    private const int PilotShare = 8, Checkpoints = 5;

    // Fewer measurements than this cannot shape a field.
    private const int MinMeasurements = 40;

    // A dead time is given up if a pilot without it leaves less than this share of the squared error.
    private const double ShareToDropDeadTime = 0.7;

    public static DynamicsFit Of(LaggedLog log, Targets targets, FitJob job)
    {
        var ridge = RidgeMember.Fit(log, targets, job);
        int[] measured = [.. targets.Measured];
        int points = measured.Length < MeasurementsForMany ? FewPoints : ManyPoints;
        if (measured.Length < MinMeasurements)
        {
            return new DynamicsFit(ridge, 1, [], new FieldShape(log.LongestLag, points), ridge.HeldOut(log));
        }

        int steps = (int)Math.Clamp(StepsPerRoot * Math.Sqrt(measured.Length), MinSteps, MaxSteps);
        (double horizon, double error) = ChooseHorizon(log, ridge.Targets, steps / PilotShare, job);

        // A linear model that explains little finds dead times by chance, and one would hide the very inputs that a field needs.
        if (ridge.Targets.DeadSteps > 0 && ChooseHorizon(log, targets, steps / PilotShare, job) is var prompt
            && prompt.Error < ShareToDropDeadTime * error)
        {
            (horizon, ridge) = (prompt.Horizon, ridge.For(log, targets));
        }

        (FieldShape shape, float[] linear) = (new FieldShape(horizon, points), ridge.HeldOut(log));
        (FieldParameters[] fields, float[] curved, _) = Train(log, ridge.Targets, shape, steps, Checkpoints, job);
        double share = MemberShares.OfSecond(
            [.. measured.Select(step => ((double)curved[step] - targets.Values[step], (double)linear[step] - targets.Values[step]))]);
        return new DynamicsFit(ridge, share, fields, shape, [.. curved.Zip(linear, (one, other) => (float)double.Lerp(one, other, share))]);
    }

    public string Describe(LaggedLog log, double share) => share == 0 ? "" :
        $"{Figures.Percent(share * (1 - RidgeShare), 0)} kriged past, {Figures.Percent(share * RidgeShare, 0)} linear past"
        + (Ridge.Targets.DeadSteps > 0 ? $", after a dead time of {Figures.Round(Ridge.Targets.DeadSteps * log.StepSeconds, 3)} s" : "");

    /// <summary>The response, times its share of the estimate.</summary>
    public Dynamics ToDynamics(LaggedLog log, double share)
    {
        double each = share * (1 - RidgeShare) / Math.Max(1, Fields.Length);
        IEnumerable<double> trend = Ridge.Weights(without: -1)
            .Select((weight, state) => (share * RidgeShare * weight) + (each * Fields.Sum(field => field.Trend.ElementAtOrDefault(state))));
        return new Dynamics(
            each == 0 ? [] : [.. Fields.Select(field => field.ToField(log, each))],
            log.Unwhitened(trend),
            Shape.Lags,
            Ridge.Targets.DeadSteps);
    }

    /// <summary>
    /// Slow states that an output does not need only tell a model which part of the log it is in, so it overfits.
    /// </summary>
    private static (double Horizon, double Error) ChooseHorizon(LaggedLog log, Targets targets, int steps, FitJob job)
    {
        (double best, double least) = (log.LongestLag, double.PositiveInfinity);
        foreach (double horizon in log.Horizons())
        {
            double error = Train(log, targets, new FieldShape(horizon, FewPoints), steps, checkpoints: 1, job).Error;
            if (error >= least)
            {
                break;
            }

            (best, least) = (horizon, error);
        }

        return (best, least);
    }

    /// <summary>Trains every fold, and takes them all at the checkpoint where their errors together were least.</summary>
    private static (FieldParameters[] Fields, float[] HeldOut, double Error) Train(
        LaggedLog log, Targets targets, FieldShape size, int steps, int checkpoints, FitJob job)
    {
        (FieldParameters[] Fields, float[] HeldOut)[] noted =
            [.. Enumerable.Range(0, checkpoints).Select(_ => (new FieldParameters[LogRows.FoldCount], new float[log.Count]))];
        Cores.For(LogRows.FoldCount, fold =>
        {
            job.Report(checkpoints == 1 ? "finding how far back to look" : $"learning its lags, part {fold + 1} of {LogRows.FoldCount}");
            var training = new FieldTraining(log, targets, size, fold, unchecked((job.Seed * LogRows.FoldCount) + fold));
            foreach ((int index, (FieldParameters field, float[] estimates)) in
                training.Run(steps >> checkpoints << checkpoints, checkpoints, job).Index())
            {
                noted[index].Fields[fold] = field;
                targets.KeepHeldOut(estimates, fold, noted[index].HeldOut);
            }
        });
        return noted.Select(
            at => (at.Fields, at.HeldOut, Error: targets.Measured.Sum(step => Math.Pow(at.HeldOut[step] - targets.Values[step], 2))))
            .MinBy(at => at.Error);
    }
}
