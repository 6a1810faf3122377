using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Logs.Lagged;
using SoftSensor.Calibration.Fitting.Logs.Rows;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Memory.Feedback;

namespace SoftSensor.Calibration.Fitting.Logs.Feedback;

/// <summary>Fits the member with feedback: a network for each fold, trained without it.</summary>
internal sealed class FeedbackFit
{
    private const int MinMeasurements = 40, RowsForModes = 2000;

    // A round of training runs through the whole log, so on a longer one than this a network takes longer steps.
    private const int MaxSteps = 120_000;

    // With few inputs, a network also reads their last values, up to this many in all. Each costs weights, so more need more data.
    private const int FewTaps = 4, ManyTaps = 8, MeasurementsForMany = 3000;

    // The folds are looked at after this many rounds, and then each time that the rounds have doubled.
    private const int FirstRounds = 3, LeastRounds = 12, MostRounds = 96;

    // A round's time grows with the measurements that it fits, so the first rounds take fewer.
    private const int FirstRows = 1200, LaterRows = 2400;

    // Training goes on while two more gains like the last would bring the error within this factor of the other members'.
    // Once its rounds have run through this many steps, one more gain must put it in the lead.
    private const double Promising = 1.3;
    private const int CheapSteps = 800_000;

    // A look that takes less than this share off the squared error is no gain, and ends the training.
    private const double LeastGain = 0.02;

    private readonly LaggedLog log;
    private readonly Targets targets;
    private readonly int[] taps;
    private readonly float[][] inputs;
    private readonly FeedbackTraining[] folds;
    private readonly FitJob job;
    private (double Error, MemberFit? Fit) best = (double.PositiveInfinity, null);
    private (double Error, double Gain) last = (double.PositiveInfinity, 0);
    private int rounds;

    private FeedbackFit(LaggedLog log, Targets targets, int[] taps, float[][] inputs, FitJob job)
    {
        (this.log, this.targets, this.taps, this.inputs, this.job) = (log, targets, taps, inputs, job);
        var even = new EvenLog(log, inputs, targets.Whole(), StrideOf(log));
        int[] measured = [.. Enumerable.Range(0, even.OwnCount).Where(step => !float.IsNaN(even.Target(step)))];
        ModeBank? bank = measured.Length < MinMeasurements ? null : new(even, measured.Thin(RowsForModes), log.LongestLag / StrideOf(log));
        folds = Cores.Map(
            bank is null ? 0 : LogRows.FoldCount,
            fold => new FeedbackTraining(even, bank!, fold, unchecked((job.Seed * LogRows.FoldCount) + fold)));
    }

    /// <summary>Null where measurements are too few.</summary>
    /// <param name="log">The log.</param>
    /// <param name="choices">The measurements, moved early by each dead time that is worth a try.</param>
    /// <param name="strongest">The inputs' coordinates, in the order in which a network should have them.</param>
    /// <param name="rival">The typical squared error of the other members' blend.</param>
    /// <param name="job">Reports, and can stop it.</param>
    public static MemberFit? Of(LaggedLog log, Targets[] choices, int[] strongest, double rival, FitJob job)
    {
        int[] taps = Taps(log, strongest, room: choices[0].Measured.Count() < MeasurementsForMany ? FewTaps : ManyTaps);
        float[][] inputs = log.Plain(taps);
        FeedbackFit? fit = choices.Select(targets => new FeedbackFit(log, targets, taps, inputs, job))
            .Where(choice => choice.folds.Length > 0).MinBy(choice => choice.Train());
        while (fit is { rounds: < MostRounds } && (fit.rounds < LeastRounds || fit.IsPromising(rival)))
        {
            _ = fit.Train();
        }

        return fit?.best.Fit;
    }

    private bool IsPromising(double rival) => last.Gain < 1 - LeastGain
        && last.Error * last.Gain < rival * (rounds * folds.Max(fold => fold.StepCount) < CheapSteps ? Promising / last.Gain : 1);

    private static int StrideOf(LaggedLog log) => log.Stride * (1 + (log.Count / MaxSteps));

    /// <summary>Which of the lagged inputs the networks read. Long steps would miss what happens between them, so they read lags.</summary>
    private static int[] Taps(LaggedLog log, int[] strongest, int room)
    {
        (double[] lags, int stride) = (log.Chain.Lengths, StrideOf(log));
        int first = stride == 1 ? 0 : Math.Min(lags.Length, 1 + lags.Count(lag => 2 * lag < stride));
        IEnumerable<int> stages = Enumerable.Range(first, lags.Length + 1 - first).Take(Math.Max(1, room / log.InputCount));
        int[] inputs = [.. strongest.Take(FeedbackNetwork.MaxInputs).Order()];
        return [.. stages.SelectMany(stage => inputs.Select(input => (stage * log.InputCount) + input))];
    }

    /// <summary>Trains on to the next look at the folds held out, and gives their typical squared error.</summary>
    private double Train()
    {
        job.Report("learning its feedback");
        (int more, float[] heldOut) = (Math.Max(FirstRounds, rounds), new float[log.Count]);
        FeedbackNetwork[] networks = Cores.Map(folds.Length, fold =>
        {
            FeedbackNetwork network = folds[fold].Run(more, rounds < LeastRounds ? FirstRows : LaterRows, job);
            targets.KeepHeldOut(Estimates(network), fold, heldOut);
            return network;
        });
        double error = targets.Error(step => heldOut[step]);
        rounds += more;
        last = (error, error / last.Error);
        if (error < best.Error)
        {
            // A network that has not found the plant shows it on its own training rows.
            double[] shares = [.. folds.Select(fold => 1 / (fold.Error + float.Epsilon))];
            var member = new FeedbackMember(taps, StrideOf(log), [.. networks.Zip(shares.Select(share => share / shares.Sum()))]);
            best = (error, new MemberFit("feedback", member, targets.DeadSteps, heldOut));
        }

        return error;
    }

    /// <summary>Runs a network through the whole log, as it will run online.</summary>
    private float[] Estimates(FeedbackNetwork network)
    {
        var member = new FeedbackMember([.. Enumerable.Range(0, taps.Length)], StrideOf(log), [(network, 1)]);
        double[] state = new double[member.StateCount];
        return [.. inputs.Zip(log.Steps, (now, steps) =>
            (float)(float.IsInfinity(steps) ? member.Start(now, state) : member.Advance(now, steps, state)).Value)];
    }
}
