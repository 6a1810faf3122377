namespace SoftSensor.Calibration.Fitting.Faults;

/// <summary>Finds one output's faults. Its own shape proposes them, and the rest of the log judges them.</summary>
internal static class FaultSearch
{
    // The rough model learns where a plant rests on its floor, but could mimic a single rest of more than this share of the log.
    private const double LongestRestLearned = 0.02;

    public static (RoughModel? Model, Fault[] Faults) Run(Samples samples, InputWindows windows, CancellationToken cancellation)
    {
        List<(int First, int Last)> all = samples.Runs();
        Repeats[] runs = [.. Repeats.In(samples, all)];
        int[] Without(Func<Repeats, bool> isLeftOut) => samples.Outside(runs.Where(isLeftOut).SelectMany(run => run.Samples));
        double floor = samples.Values.Min();
        int[] trusted = Without(run => (run.Value != 0 && run.Value != floor) || run.Count > LongestRestLearned * samples.Count);
        Fault[] checks = GasChecks.Propose(samples);
        RoughModel? besideChecks = checks is [] ? null
            : RoughModel.Of(windows, samples, [.. trusted.Except(checks.SelectMany(check => check.Samples))], cancellation);
        checks = besideChecks is { Scatter: > 0 } ? GasChecks.Confirmed(checks, besideChecks) : [];
        if ((checks is [] ? RoughModel.Of(windows, samples, trusted, cancellation) : besideChecks) is not { Scatter: > 0 } model)
        {
            return (null, []);
        }

        // A plant may rest at zero, at either end of its range, at a value that it comes back to, or for as long as it often does.
        HashSet<double> resting = [0, floor, samples.Values.Max(), .. Recurring(runs)];
        double unnatural = Robust.PastTail(
            all.Where(run => !resting.Contains(samples.Values[run.First])).Select(run => run.Last - run.First + 1.0),
            Repeats.TimesUsualLength);
        var analogues = new Analogues(model, Without(run => !resting.Contains(run.Value)), cancellation);
        var stretches = new FlatStretches(samples, model, analogues);

        List<Fault> faults =
            [.. runs.Select(run => stretches.Judge(run, isNatural: resting.Contains(run.Value) || run.Count < unnatural)).OfType<Fault>()];
        faults.AddRange(checks.Select(stretches.Widened));
        IEnumerable<int> Taken() => faults.SelectMany(fault => fault.Samples);
        faults.AddRange(stretches.Noisy(samples.Marks(Taken())));
        faults.AddRange(new LoneValues(samples, model, samples.Outside(Taken())).Find(analogues));
        faults.AddRange(Ceiling.Of(samples, model, runs, samples.Marks(Taken())));
        return (model, [.. Merged(faults, samples).OrderByDescending(fault => (fault.IsPlain, fault.Score))]);
    }

    /// <summary>The values of runs that are apart. A run that goes on past a spike, or into the next recording, is one.</summary>
    private static IEnumerable<double> Recurring(Repeats[] runs) => runs.GroupBy(run => run.Value)
        .Where(same => same.Zip(same.Skip(1), (run, next) => next.First - run.Last).Any(apart => apart > Repeats.TimesUsualLength))
        .Select(same => same.Key);

    /// <summary>Stretches of one kind that touch become one. Where others overlap, the earlier keeps the samples.</summary>
    private static List<Fault> Merged(List<Fault> faults, Samples samples)
    {
        List<Fault> merged = [];
        foreach (Fault fault in faults.OrderBy(fault => fault.First))
        {
            if (merged is not [.., var before] || fault.First > before.Last + 1 || !samples.AreInOneRecording(before.Last, fault.First))
            {
                merged.Add(fault);
            }
            else if (fault.Kind == before.Kind && fault.Kind != FaultKind.WrongValue)
            {
                Fault longer = fault.Count > before.Count ? fault : before;
                merged[^1] = longer with { First = before.First, Last = Math.Max(before.Last, fault.Last) };
            }
            else if (fault.Last > before.Last)
            {
                merged.Add(fault with { First = before.Last + 1 });
            }
        }

        return merged;
    }
}
