using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Fitting.Data;

/// <summary>What every step of one output's fit needs: a way to report and to be stopped, and a seed.</summary>
internal sealed record FitJob(string Output, int Seed = 0, IProgress<string>? Progress = null, CancellationToken Cancellation = default)
    : IProgress<int>
{
    public void Report(string step)
    {
        Cancellation.ThrowIfCancellationRequested();
        Progress?.Report($"Fitting {Output}: {step}");
    }

    void IProgress<int>.Report(int value) => Report($"estimating parameters, step {value}");

    /// <summary>All the observations if they are few enough, and otherwise a random sample of them.</summary>
    public Observations Sample(Observations observations, int most) =>
        observations.Count <= most ? observations : observations.Subset(SampleRows(observations.Count, most));

    public int[] SampleRows(int count, int most)
    {
        int[] rows = [.. Enumerable.Range(0, count)];
        new Random(Seed).Shuffle(rows);
        return [.. rows.Take(most).Order()];
    }
}
