using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using SoftSensor.Calibration.Fitting.Logs.Lagged;
using SoftSensor.Memory.Feedback;
using static SoftSensor.Memory.Feedback.FeedbackNetwork;

namespace SoftSensor.Calibration.Fitting.Logs.Feedback;

/// <summary>A log on the even steps of a network with feedback, cut into runs that each begin with a start.</summary>
internal sealed class EvenLog
{
    // A run may begin where the output is within this many of its standard deviations of where its recording began.
    private const double LikeStart = 0.1, WeightOfInputs = 0.1;
    private const int LeastRuns = 4;

    private const double ShareRestarted = 0.3;

    private readonly List<float> signals = [], targets = [];

    /// <param name="log">The log.</param>
    /// <param name="inputs">The network's inputs at each of its steps.</param>
    /// <param name="measured">The output there.</param>
    /// <param name="stride">The length of the network's step, in the log's usual steps.</param>
    public EvenLog(LaggedLog log, float[][] inputs, Targets measured, int stride)
    {
        InputCount = inputs[0].Length;
        (List<int> starts, double phase) = ([], 0);
        for (int step = 0; step < log.Count; step++)
        {
            double steps = log.Steps[step] / stride;
            if (double.IsInfinity(steps))
            {
                starts.Add(Count);
                Add(step, step, 1, inputs, measured);
                phase = 0;
                continue;
            }

            phase = StepGrid.IsOffset(phase, steps) ? 0 : phase;
            for (int back = StepGrid.Pass(ref phase, steps) - 1; back >= 0; back--)
            {
                Add(step - 1, step, StepGrid.ShareAt(back, phase, steps), inputs, measured);
            }

            // A rare measurement between two steps counts for the earlier, rather than be lost.
            if (float.IsNaN(targets[^1]) && !float.IsNaN(measured.Early[step]))
            {
                (targets[^1], Folds[^1]) = (measured.Early[step], measured.EarlyFolds[step]);
            }
        }

        Runs = [.. starts.Zip([.. starts.Skip(1), Count]).SelectMany(recording => Cut(recording.First, recording.Second))];
        Runs.ForEach(run => Blank(run.Start, Targets.Unsettled(run.End - run.Start)));
        OwnCount = Count;
        var random = new Random(0);
        foreach ((int start, int end) in Runs.ToArray())
        {
            int length = (int)(ShareRestarted * (end - start));
            AddRestart(random.Next(start, end - length), length);
        }
    }

    public int InputCount { get; }

    public int Count => targets.Count;

    /// <summary>How many steps are the log's own. After them come restarts.</summary>
    public int OwnCount { get; }

    public List<(int Start, int End)> Runs { get; }

    public List<byte> Folds { get; } = [];

    /// <summary>The output at a step, or NaN.</summary>
    public float Target(int step) => targets[step];

    public ReadOnlySpan<float> Inputs(int step) =>
        CollectionsMarshal.AsSpan(signals).Slice(step * InputCount, InputCount);

    /// <summary>Puts a step's inputs into a network's signal.</summary>
    public void Fill(int step, Span<float> signal)
    {
        signal[States] = 1;
        Inputs(step).CopyTo(signal[FirstInput..]);
    }

    private void Add(int before, int after, float share, float[][] inputs, Targets measured)
    {
        signals.AddRange(inputs[before].Zip(inputs[after], (first, second) => float.Lerp(first, second, share)));
        (float between, int nearest) = (float.Lerp(measured.Early[before], measured.Early[after], share), share < 0.5 ? before : after);
        targets.Add(float.IsNaN(between) ? measured.Early[nearest] : between);
        Folds.Add(measured.EarlyFolds[nearest]);
    }

    private void Blank(int start, int count) => CollectionsMarshal.AsSpan(targets).Slice(start, count).Fill(float.NaN);

    /// <summary>
    /// A sensor may be started at any time, so a part of each run comes again by itself, and counts from its middle on. Where
    /// the inputs tell the state, a network so learns to recover from a wrong start.
    /// </summary>
    private void AddRestart(int start, int length)
    {
        Runs.Add((Count, Count + length));
        signals.AddRange(signals.GetRange(start * InputCount, length * InputCount));
        targets.AddRange(targets.GetRange(start, length));
        Folds.AddRange(Folds.GetRange(start, length));
        Blank(Count - length, length / 2);
    }

    /// <summary>
    /// Over one long run a slow state could learn the time since its start, and take a drift for the plant's response. So a long
    /// recording begins again where it comes back to how it began, which is also what the next recording will do.
    /// </summary>
    private IEnumerable<(int Start, int End)> Cut(int start, int end)
    {
        int pieces = (int)Math.Round((double)LeastRuns * (end - start) / Count), length = (end - start) / Math.Max(1, pieces);
        int first = targets.FindIndex(start, end - start, float.IsFinite);
        double Apart(int step) => Math.Abs(targets[step] - targets[first]);
        double Unlike(int step) => Apart(step) + (WeightOfInputs * TensorPrimitives.Distance(Inputs(step), Inputs(first)));
        int[] cuts = first < 0 ? [] : [.. Enumerable.Range(1, Math.Max(0, pieces - 1))
            .SelectMany(piece => Enumerable.Range(start + (piece * length) - (length / 3), 2 * length / 3)
                .Where(step => Apart(step) < LikeStart).OrderBy(Unlike).Take(1))];
        return cuts.Prepend(start).Zip(cuts.Append(end));
    }
}
