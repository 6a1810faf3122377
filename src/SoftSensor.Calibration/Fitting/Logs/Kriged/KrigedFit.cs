using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Logs.Lagged;
using SoftSensor.Calibration.Fitting.Logs.Rows;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Memory.Kriged;

namespace SoftSensor.Calibration.Fitting.Logs.Kriged;

/// <summary>
/// Fits the kriged member: a field for each fold, trained without it. The folds give honest errors, and their average is better
/// than any one of them.
/// </summary>
internal static class KrigedFit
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

    /// <summary>Null where measurements are too few.</summary>
    /// <param name="log">The log.</param>
    /// <param name="targets">The measurements.</param>
    /// <param name="early">The same, moved early by the dead time that the linear member found.</param>
    /// <param name="job">Reports, and can stop it.</param>
    public static MemberFit? Of(LaggedLog log, Targets targets, Targets early, FitJob job)
    {
        int count = targets.Measured.Count();
        if (count < MinMeasurements)
        {
            return null;
        }

        int steps = (int)Math.Clamp(StepsPerRoot * Math.Sqrt(count), MinSteps, MaxSteps);
        (double horizon, double error) = ChooseHorizon(log, early, steps / PilotShare, job);

        // A linear model that explains little finds dead times by chance, and one would hide the very inputs that a field needs.
        if (early.DeadSteps > 0 && ChooseHorizon(log, targets, steps / PilotShare, job) is var prompt
            && prompt.Error < ShareToDropDeadTime * error)
        {
            (horizon, early) = (prompt.Horizon, targets);
        }

        var shape = new FieldShape(horizon, count < MeasurementsForMany ? FewPoints : ManyPoints);
        (FieldParameters[] fields, float[] heldOut, _) = Train(log, early, shape, steps, Checkpoints, job);
        var member = new KrigedMember(
            [.. fields.Select(field => field.ToField(log, 1.0 / fields.Length))],
            log.Unwhitened(fields[0].Trend.Select((_, state) => fields.Average(field => (double)field.Trend[state]))),
            shape.Lags);
        return new MemberFit("kriged past", member, early.DeadSteps, heldOut);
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
        return noted.Select(at => (at.Fields, at.HeldOut, Error: targets.Error(step => at.HeldOut[step]))).MinBy(at => at.Error);
    }
}
