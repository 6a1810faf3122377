namespace SoftSensor.Calibration.Fitting.Faults;

/// <summary>Finds spikes and wrong laboratory samples: values that neither the inputs nor the samples on each side bear out.</summary>
internal sealed class LoneValues
{
    // The median of this many samples on each side is not moved by a spike of the greatest width.
    private const int Side = 5, MaxWidth = 3;

    // In scatters. Normal errors pass the first about once in two million values.
    private const double DoubtfulScore = 5, PlainScore = 7;

    // Scatter is judged by the size that this share of the errors stay within, which heeds long tails but not a few faults.
    private const double ScatterShare = 0.85;

    // Neighbours have a say where they foretell a value within this many times the model's error. Rare samples do not.
    private const double NeighboursCompete = 2;

    // They may know far better than the model, but a wiggle that is small beside its scatter does no harm.
    private const double LeastShareOfScatter = 0.25;

    // A real peak rises and falls through the analyser's lag, so the range of the samples on its flanks counts as so many scatters.
    private const int Flank = 3;
    private const double ScattersInFlanks = 2;

    private readonly Samples samples;
    private readonly int[] live;
    private readonly double[] values, residuals, heights;
    private readonly bool isSmooth;
    private readonly double scatter;

    /// <param name="samples">The output.</param>
    /// <param name="model">What its inputs lead one to expect.</param>
    /// <param name="live">The samples that belong to no faulty stretch.</param>
    public LoneValues(Samples samples, RoughModel model, int[] live)
    {
        (this.samples, this.live, values) = (samples, live, Samples.Pick(samples.Values, live));
        residuals = Array.ConvertAll(live, sample => samples.Values[sample] - model.Expected[sample]);
        (double[] byModel, double[] byValue) = (Heights(residuals), Heights(values));
        isSmooth = Robust.Scatter(byValue, ScatterShare) < NeighboursCompete * Robust.Scatter(byModel, ScatterShare);
        heights = isSmooth ? [.. byModel.Zip(byValue, (one, other) => one * other > 0 ? double.MinMagnitude(one, other) : 0)] : byModel;
        IEnumerable<double> steps = values.Zip(values.Skip(1), (value, next) => Math.Abs(next - value));
        double step = Robust.Quantile(steps.Where(size => size > 0), ScatterShare);
        double least = isSmooth ? Math.Clamp(step, LeastShareOfScatter * model.Scatter, model.Scatter) : model.Scatter;
        scatter = Math.Max(least, Robust.Scatter(heights, ScatterShare));
    }

    public IEnumerable<Fault> Find(Analogues analogues)
    {
        (int First, int Last, double Score)[] peaks = [.. Peaks()];
        double tail = Robust.PastTail(peaks.Select(peak => Math.Abs(heights[peak.First]) / scatter), PlainScore) / PlainScore;
        foreach ((int first, int last, double amidFlanks) in peaks)
        {
            double height = heights[first], score = Math.Min(amidFlanks, Math.Abs(height) / scatter / tail);
            score = score < DoubtfulScore ? score : AmongAnalogues(score, first, last, analogues);
            if (score >= DoubtfulScore)
            {
                bool isPlain = score >= PlainScore && !samples.IsUnsettled(live[first]);
                yield return new(FaultKind.WrongValue, live[first], live[last], values[first], values[first] - height, score, isPlain);
            }
        }
    }

    /// <summary>How far each value lies outside the range from the median before it to the median after it. At a step that is 0.</summary>
    private static double[] Heights(double[] values)
    {
        double[] medians = new double[Math.Max(0, values.Length - Side + 1)], heights = new double[values.Length];
        double[] window = new double[Side];
        for (int first = 0; first < medians.Length; first++)
        {
            Array.Copy(values, first, window, 0, Side);
            Array.Sort(window);
            medians[first] = window[Side / 2];
        }

        for (int at = 0; at < values.Length && medians.Length > 0; at++)
        {
            (double before, double after) = (medians[Math.Max(0, at - Side)], medians[Math.Min(medians.Length - 1, at + 1)]);
            heights[at] = values[at] - Math.Clamp(values[at], Math.Min(before, after), Math.Max(before, after));
        }

        return heights;
    }

    /// <summary>Lowers a score where the output scatters more under like conditions, or has seldom met them.</summary>
    private double AmongAnalogues(double score, int first, int last, Analogues analogues)
    {
        (int[] like, double remoteness) = analogues.Of(live[first], live[first], live[last]);
        double[] alike = [.. like.Select(sample => Array.BinarySearch(live, sample)).Where(at => at >= 0).Select(at => heights[at])];
        return Math.Min(score, Math.Abs(heights[first]) / Robust.Scatter(alike, ScatterShare)) / remoteness;
    }

    /// <summary>The narrow peaks and dips of at least half the plain height, each with its height in the scatter around it.</summary>
    private IEnumerable<(int First, int Last, double Score)> Peaks()
    {
        for (int first = 0, last = 0; first < live.Length; first = ++last)
        {
            if (Math.Abs(heights[first]) < PlainScore / 2 * scatter)
            {
                continue;
            }

            while (isSmooth && last + 1 < live.Length && heights[last + 1] / heights[first] is > 0.5 and < 2)
            {
                last++;
            }

            int[] flanks = [.. Enumerable.Range(first - Flank, Flank).Concat(Enumerable.Range(last + 1, Flank))
                .Where(at => at >= 0 && at < live.Length).DefaultIfEmpty()];
            double Range(double[] series) => flanks.Max(at => series[at]) - flanks.Min(at => series[at]);
            double around = isSmooth ? Math.Min(Range(values), Range(residuals)) / ScattersInFlanks : 0;
            if (last - first < MaxWidth && live[last] - live[first] == last - first)
            {
                yield return (first, last, Math.Abs(heights[first]) / Math.Max(scatter, around));
            }
        }
    }
}
