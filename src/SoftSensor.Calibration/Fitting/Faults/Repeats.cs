namespace SoftSensor.Calibration.Fitting.Faults;

/// <summary>A stretch in which an output repeats one value to the last digit, for far longer than it does before and after.</summary>
/// <param name="First">Its first sample.</param>
/// <param name="Last">Its last.</param>
/// <param name="Value">The value.</param>
internal sealed record Repeats(int First, int Last, double Value)
{
    /// <summary>A run is this many times as long as those around it. Fine noise all but never repeats itself so often.</summary>
    public const int TimesUsualLength = 8;

    private const int RunsAround = 12;

    // Noise turns at two samples in three, and a smooth signal hardly ever.
    private const double MinShareOfTurns = 0.35;

    // A coarse analyser's usual step is its least count.
    private const double TimesLeastStep = 1.5, TimesGreatestStep = 3;

    /// <summary>Whether the output mostly moves by its least count around it.</summary>
    public bool IsCoarse { get; private init; }

    /// <summary>Whether the output goes up and down from sample to sample around it, so that it cannot rest by chance.</summary>
    public bool IsAmidNoise { get; private init; }

    /// <summary>Whether it ends in a step far larger than those around it, as when a reading catches up.</summary>
    public bool EndsInJump { get; private init; }

    public int Count => Last - First + 1;

    public IEnumerable<int> Samples => Enumerable.Range(First, Count);

    public static IEnumerable<Repeats> In(Samples samples, List<(int First, int Last)> runs)
    {
        double StepInto(int run) => samples.Values[runs[run].First] - samples.Values[runs[run - 1].First];
        int Length(int run) => runs[run].Last - runs[run].First + 1;
        foreach (int run in Enumerable.Range(0, runs.Count).Where(run => Length(run) >= TimesUsualLength))
        {
            (int first, int last) = runs[run];
            int[] around = [.. Enumerable.Range(run - RunsAround, (2 * RunsAround) + 2)
                .Where(other => other >= 2 && other < runs.Count && other != run && other != run + 1)];
            if (around.Length == 0 || Length(run) < TimesUsualLength * Robust.Quantile(around.Select(other => (double)Length(other)), 0.75))
            {
                continue;
            }

            double[] steps = [.. around.Select(other => Math.Abs(StepInto(other)))];
            bool isCoarse = Robust.Median(steps) < TimesLeastStep * steps.Min();
            int turns = around.Count(other => StepInto(other) * StepInto(other - 1) < 0 && Length(other - 1) == 1);
            yield return new(first, last, samples.Values[first])
            {
                IsCoarse = isCoarse,
                IsAmidNoise = !isCoarse && turns >= MinShareOfTurns * around.Length,
                EndsInJump = samples.AreInOneRecording(last, last + 1) && Math.Abs(StepInto(run + 1)) > TimesGreatestStep * steps.Max(),
            };
        }
    }
}
