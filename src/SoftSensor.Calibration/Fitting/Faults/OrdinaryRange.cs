using SoftSensor.Calibration.Fitting.Data;

namespace SoftSensor.Calibration.Fitting.Faults;

/// <summary>Where an output and its inputs lie in the samples that the rough model explains.</summary>
internal sealed class OrdinaryRange
{
    private const int MaxSamples = 5000;
    private const double ExplainedScore = 3;

    // The range leaves out this share at each end.
    private const double ExtremeShare = 0.005;

    // Among many inputs one is always at its extreme, so each adds this many standard deviations to every range, within limits.
    private const double MarginForInput = 0.01, MinMargin = 0.15, MaxMargin = 0.5;

    private readonly Samples samples;
    private readonly (double Low, double High)[] inputs;

    public OrdinaryRange(Samples samples, RoughModel model)
    {
        this.samples = samples;
        int[] explained = Enumerable.Range(0, samples.Count)
            .Where(sample => Math.Abs(samples.Values[sample] - model.Expected[sample]) <= ExplainedScore * model.Scatter)
            .DefaultIfEmpty().Thin(MaxSamples);
        double[] values = Samples.Pick(samples.Values, explained);
        ((Low, High), Median, Spread) = (Range(values, 0), Robust.Median(values), ColumnScaling.MeanAndDeviation(values).Scale);
        int[] rows = Array.ConvertAll(explained, samples.Row);
        double margin = Math.Clamp(MarginForInput * samples.Log.Columns.Values.Length, MinMargin, MaxMargin);
        inputs = [.. samples.Log.Columns.Values.Select(input => Range(Samples.Pick(input, rows), margin))];
    }

    public double Low { get; }

    public double Median { get; }

    public double High { get; }

    /// <summary>The output's standard deviation.</summary>
    public double Spread { get; }

    /// <summary>Whether an input is mostly out of its range in a stretch, as when an engine stands. That may explain any value.</summary>
    public bool HasNovelInput(int first, int last)
    {
        int[] rows = Array.ConvertAll(Enumerable.Range(first, last - first + 1).Thin(MaxSamples), samples.Row);
        return samples.Log.Columns.Values
            .Zip(inputs, (input, range) => rows.Count(row => input[row] < range.Low || input[row] > range.High))
            .Any(outside => outside > rows.Length * 2 / 3);
    }

    private static (double Low, double High) Range(double[] values, double margin)
    {
        margin *= ColumnScaling.MeanAndDeviation(values).Scale;
        return (Robust.Quantile(values, ExtremeShare) - margin, Robust.Quantile(values, 1 - ExtremeShare) + margin);
    }
}
