using SoftSensor.Calibration.Fitting.Data;

namespace SoftSensor.Calibration.Fitting.Faults;

/// <summary>Finds the stretches in which an output stays flat although it should have moved, or been elsewhere.</summary>
internal sealed class FlatStretches(Samples samples, RoughModel model, Analogues analogues)
{
    public const int MinLength = 10;
    private const int MaxProbes = 20;

    // A stretch is looked at beyond this many of the rough model's scatters, and contradicted beyond so many of its analogues'.
    // One that a wrong model could explain is only named, and needs twice as many.
    private const double SeedScore = 2, ContradictedScore = 4, DoubtfulScore = 8;

    // Flat is within so many times the noise, or within the share of the departure that a settling analyser has yet to go.
    private const double NoisesInBand = 4, UnsettledShare = 0.03;

    // The output should have moved if the model's spread is this many times its own.
    private const double TimesOwnSpread = 3;

    // A plant moves in earnest if the model's spread is this share of the output's over the whole log. Backlash hides less.
    private const double MovingShare = 0.3;

    // A level counts as zero within this share of the usual value.
    private const double ZeroShare = 0.1;

    // A lag has all but settled after this many times the time that it takes to go half way.
    private const int HalvingsToSettle = 7;

    private readonly double[] values = samples.Values;
    private readonly OrdinaryRange ordinary = new(samples, model);

    /// <summary>A run of one value is a fault if its analogues contradict it, or if a live analyser could not have given it.</summary>
    /// <param name="run">The run.</param>
    /// <param name="isNatural">Whether the plant rests at just this value, or for as long at other times.</param>
    public Fault? Judge(Repeats run, bool isNatural)
    {
        bool isDead = !isNatural && samples.InputsMove(run.First, run.Last)
            && (run.IsAmidNoise || run.EndsInJump || Spread(model.Expected[run.First..(run.Last + 1)]) > MovingShare * ordinary.Spread);
        return isDead ? Widened(Weigh(run.First, run.Last, run.Value) with { IsPlain = true })
            : run.Samples.Average(sample => Math.Abs(Residual(sample))) < SeedScore * model.Scatter ? null
            : Contradicted(run.First, run.Last, run.Value);
    }

    /// <summary>The stretches that are flat but for noise, as on a calibration gas.</summary>
    /// <param name="isTaken">For each sample, whether it belongs to a fault already.</param>
    public IEnumerable<Fault> Noisy(bool[] isTaken)
    {
        double noise = Math.Min(model.Scatter, Noise(values));
        for (int end = 0, off = 0, free = 0; end < values.Length; end++)
        {
            off = isTaken[end] || Math.Abs(Residual(end)) < SeedScore * model.Scatter ? 0 : off + 1;
            (int first, int last, double level) = (end - MinLength + 1, end, values[end]);
            double band = Math.Max(NoisesInBand * noise, UnsettledShare * Math.Abs(Residual(end)));
            if (off < MinLength || !samples.AreInOneRecording(first, last) || Range(values[first..(last + 1)]) > band)
            {
                continue;
            }

            bool IsFlat(int sample) => samples.AreInOneRecording(sample, end)
                && sample >= free && !isTaken[sample] && Math.Abs(values[sample] - level) <= band;
            bool Joins(int sample) => IsFlat(sample) || (IsFlat(sample - 1) && IsFlat(sample + 1));

            // The level is taken afresh, because the first flat samples may still be settling.
            for (int pass = 0; pass < 2; pass++)
            {
                (first, last) = (first - Reach(first, -1, Joins), last + Reach(last, 1, Joins));
                level = Robust.Median(values[first..(last + 1)]);
            }

            if (Contradicted(first, last, level) is { } fault)
            {
                yield return fault;
            }

            (end, off, free) = (last, 0, last + 1);
        }
    }

    /// <summary>From second differences, which a smooth signal hardly has. It is at least half the least count.</summary>
    private static double Noise(double[] values)
    {
        double[] steps = [.. values.Zip(values.Skip(1), (value, next) => next - value)];
        double noise = Robust.Scatter(steps.Zip(steps.Skip(1), (step, next) => next - step)) / Math.Sqrt(6);
        return Math.Max(noise, steps.Where(step => step != 0).Min(Math.Abs) / 2);
    }

    /// <summary>For how many samples beyond an edge something holds.</summary>
    private static int Reach(int edge, int step, Func<int, bool> holds, int most = int.MaxValue - 1) =>
        Enumerable.Range(1, most).TakeWhile(away => holds(edge + (step * away))).Count();

    private static double Range(double[] values) => values.Max() - values.Min();

    private static double Spread(double[] values) => ColumnScaling.MeanAndDeviation(values).Scale;

    private double Residual(int sample) => values[sample] - model.Expected[sample];

    /// <summary>An analyser is switched to a gas at a stroke, whereas a real peak's sides last longer than its top.</summary>
    private Fault? Contradicted(int first, int last, double level) =>
        HalfWay(first, -1, level) + HalfWay(last, 1, level) <= last - first && !ordinary.HasNovelInput(first, last)
        && Weigh(first, last, level) is var fault && fault.Score >= (fault.IsPlain ? ContradictedScore : DoubtfulScore)
            ? Widened(fault)
            : null;

    /// <summary>Holds a few samples against their analogues. The score is the root mean square of all but the worst.</summary>
    private Fault Weigh(int first, int last, double level)
    {
        (double Expected, double Score)[] probes =
            [.. Enumerable.Range(first, last - first + 1).Thin(MaxProbes).Select(sample => Probe(sample, first, last, level))];
        double expected = Robust.Median(probes.Select(probe => probe.Expected));
        double score = Math.Sqrt(probes.Select(probe => probe.Score * probe.Score).Order().SkipLast(1).Average());
        double[] modelled = model.Expected[first..(last + 1)];
        bool shouldMove = Spread(modelled) > Math.Max(model.Scatter, TimesOwnSpread * Spread(values[first..(last + 1)]))
            && samples.InputsMove(first, last) && !samples.IsUnsettled(first);
        bool isZero = Math.Abs(level) < ZeroShare * Math.Abs(ordinary.Median) || level < ordinary.Low;
        bool isSpan = level > ordinary.High && !RisesWithModel(first, last);

        // A frozen reading goes on from the plant's value, or has no noise. One on gas has been switched away.
        bool wasSwitched = Enumerable.Range(first - MinLength, MinLength + 1)
            .Any(sample => samples.AreInOneRecording(sample, first) && Math.Abs(Residual(sample)) > ContradictedScore * model.Scatter);
        FaultKind kind = !wasSwitched ? FaultKind.Frozen
            : isZero ? FaultKind.ZeroGas
            : values[first..last].Count(value => value == level) > (last - first) / 2 && !isSpan ? FaultKind.Frozen
            : FaultKind.SpanGas;
        return new(kind, first, last, level, expected, score, IsPlain: shouldMove || isZero || isSpan);
    }

    /// <summary>Whether the model rises and falls with the stretch, so that it may only be rounding off a steep corner.</summary>
    private bool RisesWithModel(int first, int last) => samples.AreInOneRecording(first - MinLength, last + MinLength)
        && model.Expected[first] - model.Expected[first - MinLength] > model.Scatter
        && model.Expected[last] - model.Expected[last + MinLength] > model.Scatter;

    private (double Expected, double Score) Probe(int sample, int first, int last, double level)
    {
        (int[] like, double remoteness) = analogues.Of(sample, first - MinLength, last + MinLength);
        double correction = Robust.Median(like.Select(Residual)), expected = model.Expected[sample] + correction;
        double scatter = Math.Max(model.Scatter, Robust.Scatter(like.Select(other => Residual(other) - correction), 0.75));

        // A plant at a limit stays there whatever the model says, so most analogues' own values must differ too.
        double miss = Math.Min(Math.Abs(level - expected), Robust.Quantile(like.Select(other => Math.Abs(level - values[other])), 0.3));
        return (expected, miss / scatter / remoteness);
    }

    /// <summary>How many samples beyond an edge are nearer to the level than to the model.</summary>
    private int HalfWay(int edge, int step, double level) => Reach(edge, step, sample =>
        samples.AreInOneRecording(edge, sample)
        && Math.Abs(values[sample] - level) < Math.Abs(Residual(sample)));

    /// <summary>Takes in the samples on each side in which the analyser is on its way between the plant's value and the level.</summary>
    public Fault Widened(Fault fault)
    {
        int Transition(int edge, int step)
        {
            // A frozen reading mostly catches up at once, so there a transition must start plainly.
            bool IsOnItsWay(int sample) => samples.AreInOneRecording(edge, sample)
                && Residual(sample) * Math.Sign(fault.Measured - model.Expected[sample])
                    > (sample == edge + step && fault.Kind == FaultKind.Frozen ? ContradictedScore : 1) * model.Scatter;
            int longest = Math.Min(2 * fault.Count, HalvingsToSettle * (HalfWay(edge, step, fault.Measured) + 1));
            return fault.Kind == FaultKind.Frozen && step < 0 ? 0 : Reach(edge, step, IsOnItsWay, longest);
        }

        return fault with { First = fault.First - Transition(fault.First, -1), Last = fault.Last + Transition(fault.Last, 1) };
    }
}
