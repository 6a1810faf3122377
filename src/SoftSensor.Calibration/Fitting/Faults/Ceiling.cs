namespace SoftSensor.Calibration.Fitting.Faults;

/// <summary>Judges an output that sits at its greatest value: the end of the analyser's range, or the plant's limit.</summary>
internal static class Ceiling
{
    // The plant's own limit would be measured with noise. With none, and the model this many scatters higher, it is the analyser's.
    private const double ClippedScore = 2;

    // Noise takes a reading off the ceiling for a few samples at a time.
    private const int LongestDip = 3;

    // How often the top is read is held against so many of the values just below it.
    private const int ValuesBelow = 12;

    /// <param name="samples">The output.</param>
    /// <param name="model">A model that was fitted without the runs.</param>
    /// <param name="runs">Its long runs of one value. Those at the top get one verdict, which the short ones there share.</param>
    /// <param name="isTaken">For each sample, whether it belongs to a fault already.</param>
    public static IEnumerable<Fault> Of(Samples samples, RoughModel model, Repeats[] runs, bool[] isTaken)
    {
        // A coarse analyser rests on every value, and a battery that starts full has not run into anything.
        double top = samples.Values.Where((_, sample) => !isTaken[sample]).DefaultIfEmpty().Max();
        runs = [.. runs.Where(run =>
            run.Value == top && !isTaken[run.First] && !run.IsCoarse && samples.AreInOneRecording(run.First - 1, run.First))];
        if (top == 0 || (runs.Length == 0 && !PilesUp(samples, top)))
        {
            return [];
        }

        double Expected(IEnumerable<int> stretch) => Robust.Median(stretch.Select(sample => model.Expected[sample]));
        bool isClipped = runs.Count(run => run.IsAmidNoise) > runs.Length / 2
            && Expected(runs.SelectMany(run => run.Samples)) - top > ClippedScore * model.Scatter;
        List<(int First, int Last)> stretches = [];
        foreach ((int first, int last) in samples.Runs().Where(run => samples.Values[run.First] == top && !isTaken[run.First]))
        {
            if (stretches is [.., var before] && first - before.Last <= LongestDip + 1 && samples.AreInOneRecording(before.Last, first))
            {
                stretches[^1] = (before.First, last);
            }
            else
            {
                stretches.Add((first, last));
            }
        }

        return from stretch in stretches
               where stretch.Last > stretch.First
               let expected = Expected(Enumerable.Range(stretch.First, stretch.Last - stretch.First + 1))
               select new Fault(
                   FaultKind.Saturated, stretch.First, stretch.Last, top, expected, Math.Max(0, expected - top) / model.Scatter, isClipped);
    }

    /// <summary>Whether the output comes to its top again and again, if only briefly, and hardly to the values below.</summary>
    private static bool PilesUp(Samples samples, double top)
    {
        int[] below = [.. samples.Values.Where(value => value < top).CountBy(value => value)
            .OrderByDescending(same => same.Key).Take(ValuesBelow).Select(same => same.Value)];
        int atTop = samples.Runs().Where(run => samples.Values[run.First] == top && samples.AreInOneRecording(run.First - 1, run.First))
            .Sum(run => run.Last - run.First + 1);
        return below.Length == ValuesBelow && atTop >= Repeats.TimesUsualLength * below.Average();
    }
}
