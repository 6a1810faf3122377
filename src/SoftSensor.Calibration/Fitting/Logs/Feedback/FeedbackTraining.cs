using System.Runtime.CompilerServices;
using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Logs.Lagged;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Memory.Feedback;
using static SoftSensor.Memory.Feedback.FeedbackNetwork;

namespace SoftSensor.Calibration.Fitting.Logs.Feedback;

/// <summary>
/// Trains one network on all folds but one, running free, by Levenberg and Marquardt's method. Its exact derivatives reach back
/// to the start of a run, so the slowest lag is learned as well as the fastest.
/// </summary>
internal sealed class FeedbackTraining
{
    // Of a long log, each network takes some runs at random, until it has this many steps and measurements.
    private const int EnoughSteps = 40_000, EnoughRows = 2400;

    // States start with a spread of 1. The trained network gets closer bounds: those it visited, and this share of them beyond.
    private const double TrainingBound = 30, BoundMargin = 0.5;

    // Errors beyond this many times the usual one count for less, so that a few spikes do not shape the model.
    private const double SoftLimit = 2;
    private const double FirstDamping = 0.01, DampingFall = 3, DampingRise = 4;
    private const int MaxTries = 8;

    // Training is over after this many rounds in a row have each gained less than this share.
    private const double LeastGain = 0.002;
    private const int IdleRounds = 4;

    private static readonly double[] WideBounds =
        [.. Enumerable.Repeat(-TrainingBound, States), .. Enumerable.Repeat(TrainingBound, States)];

    private readonly FeedbackStart start;
    private readonly FeedbackPass pass;
    private readonly EvenLog log;
    private readonly int[] usable, free;
    private int[] steps = [];

    // Each free weight's distance from its start, in its expected spreads.
    private double[] moves, errors = [];
    private double damping = FirstDamping, priorOfRow = double.PositiveInfinity;
    private int idle;

    public FeedbackTraining(EvenLog log, ModeBank bank, int fold, int seed)
    {
        var random = new Random(seed);
        (this.log, start, pass) = (log, FeedbackStart.Of(bank, log.InputCount, fold, random), new FeedbackPass(log));
        (int Start, int End)[] runs = [.. log.Runs];
        random.Shuffle(runs);
        List<int> taken = [];
        for (int run = 0; run < runs.Length && (StepCount < EnoughSteps || taken.Count < EnoughRows); run++)
        {
            int[] own = [.. Enumerable.Range(runs[run].Start, runs[run].End - runs[run].Start)
                .Where(step => !float.IsNaN(log.Target(step)) && log.Folds[step] != fold)];
            taken.AddRange(own);
            StepCount += own.Length == 0 ? 0 : own[^1] - runs[run].Start;
        }

        usable = [.. taken];
        random.Shuffle(usable);
        free = [.. Enumerable.Range(0, start.Spreads.Length).Where(cell => start.Spreads[cell] > 0)];
        moves = new double[free.Length];
    }

    /// <summary>How many steps a round runs through.</summary>
    public int StepCount { get; }

    /// <summary>The mean square of the errors on what it is trained on, restarts apart. Those may be beyond any network.</summary>
    public double Error => OwnErrors.Select(error => error * error).DefaultIfEmpty().Average();

    private double[] OwnErrors => errors[..steps.Count(step => step < log.OwnCount)];

    /// <summary>Goes on for some rounds, and gives the network as it then stands.</summary>
    public FeedbackNetwork Run(int rounds, int rows, FitJob job)
    {
        (steps, idle) = ([.. usable.Take(rows).Order()], 0);
        errors = Errors(moves);
        var slopes = new Matrix(steps.Length, free.Length);
        for (int round = 0; round < rounds && idle < IdleRounds && Error > 0; round++)
        {
            job.Cancellation.ThrowIfCancellationRequested();
            Improve(slopes);
        }

        FeedbackNetwork network = Network(moves);
        _ = pass.Run(network, steps);
        double[] least = pass.Visited[..States], greatest = pass.Visited[States..];
        return new(network.Weights, [.. least.Zip(greatest, Beyond), .. greatest.Zip(least, Beyond)]);

        static double Beyond(double end, double other) => end + (BoundMargin * (end - other));
    }

    private FeedbackNetwork Network(double[] moved)
    {
        float[] weights = [.. start.Weights];
        for (int index = 0; index < free.Length; index++)
        {
            weights[free[index]] += (float)(moved[index] * start.Spreads[free[index]]);
        }

        return new(weights, WideBounds);
    }

    private double[] Errors(double[] moved) => [.. pass.Run(Network(moved), steps).Zip(steps, (output, step) => output - log.Target(step))];

    [MethodImpl(Simd.Hot)]
    private void Gather(ReadOnlySpan<float> byWeight, float factor, Span<double> row)
    {
        (int[] cells, float[] spreads) = (free, start.Spreads);
        for (int index = 0; index < cells.Length; index++)
        {
            row[index] = factor * spreads[cells[index]] * byWeight[cells[index]];
        }
    }

    private void Improve(Matrix slopes)
    {
        // The prior weighs as much as it would beside independent errors of this size, so a close fit is hardly held back.
        // It never grows again, since a stronger prior makes larger errors, which would make it stronger still.
        priorOfRow = Math.Min(priorOfRow, Error / SerialErrors.IndependentCount(OwnErrors));
        double limit = SoftLimit * Math.Sqrt(Error), prior = priorOfRow * errors.Length;
        double Loss(double[] of, double[] moved) =>
            of.Sum(error => 2 * limit * (double.Hypot(error, limit) - limit)) + (prior * Spans.Dot(moved, moved));
        double[] weights = Array.ConvertAll(errors, error => Math.Sqrt(limit / double.Hypot(error, limit)));
        _ = pass.Run(Network(moves), steps, (place, byWeight) => Gather(byWeight, (float)weights[place], slopes.Row(place)));
        var normal = new Matrix(free.Length, free.Length);
        Products.MultiplyAdd(slopes.Transposed, slopes, normal, lowerOnly: true);
        double[] gradient = slopes.TransposeTimes([.. errors.Zip(weights, (error, weight) => error * weight)]);
        Spans.AddScaled(moves, prior, gradient);

        double before = Loss(errors, moves);
        for (int attempt = 0; attempt < MaxTries; attempt++, damping *= DampingRise)
        {
            Matrix damped = normal.Clone();
            damped.AddToDiagonal(prior + (damping * errors.Length));
            if (!Cholesky.TryFactor(damped))
            {
                continue;
            }

            double[] step = [.. gradient], moved = [.. moves];
            Cholesky.Solve(damped, step);
            Spans.AddScaled(step, -1, moved);
            double[] tried = Errors(moved);
            if (Loss(tried, moved) is var after && after < before)
            {
                (moves, errors, damping) = (moved, tried, damping / DampingFall);
                idle = after > (1 - LeastGain) * before ? idle + 1 : 0;
                return;
            }
        }

        (idle, damping) = (IdleRounds, FirstDamping);
    }
}
