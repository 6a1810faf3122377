using System.Collections.Immutable;

namespace SoftSensor.Kriging;

/// <summary>The effect of one band of a coordinate.</summary>
/// <param name="Centre">The mean coordinate of the points in the band.</param>
/// <param name="Count">The number of those points.</param>
/// <param name="Effect">What the band adds to the overall level.</param>
public readonly record struct PolishBand(double Centre, int Count, double Effect);

/// <summary>
/// Tukey's median polish: an overall level plus an effect for each band of each coordinate, found by sweeping out medians, so
/// that wild values stay in the residuals. Scattered points are sorted into bands of equal width. Immutable.
/// </summary>
public sealed class MedianPolish
{
    private const int MaxSweeps = 100;

    /// <summary>Polishes the observations, with a number of bands for each coordinate.</summary>
    public MedianPolish(Observations observations, params IReadOnlyList<int> bandCounts)
    {
        KrigingException.ThrowIf(
            bandCounts.Count != observations.Points.Dimension || bandCounts.Any(count => count < 1),
            "Median polish needs one or more bands for each coordinate.");
        int[][][] members = [.. bandCounts.Select((count, input) => SortIntoBands([.. observations.Points.Column(input)], count))];
        double[][] effects = [.. members.Select(bands => new double[bands.Length])];
        double[] residuals = [.. observations.Values];
        double negligible = 1e-9 * (residuals.Max() - residuals.Min());
        for (int sweep = 0; sweep < MaxSweeps; sweep++)
        {
            if (members.Zip(effects, (bands, effect) => SweepOut(bands, effect, residuals)).Max() <= negligible)
            {
                break;
            }
        }

        double[] levels = [.. effects.Select(Order.Median)];
        Overall = levels.Sum();
        Residuals = [.. residuals];
        Bands = [.. members.Select((bands, input) => bands.Select((rows, band) =>
            new PolishBand(rows.Average(row => observations.Points[row][input]), rows.Length, effects[input][band] - levels[input]))
                .ToImmutableArray())];
    }

    /// <summary>The overall level.</summary>
    public double Overall { get; }

    /// <summary>For each coordinate, its bands that hold points, in rising order. Their effects have a median of 0.</summary>
    public ImmutableArray<ImmutableArray<PolishBand>> Bands { get; }

    /// <summary>Each value less the overall level and the effects of its bands.</summary>
    public ImmutableArray<double> Residuals { get; }

    /// <summary>The surface at a point. Effects run straight between the bands' centres, and level off beyond the outer ones.</summary>
    public double Predict(params ReadOnlySpan<double> point)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(point.Length, Bands.Length);
        double sum = Overall;
        for (int input = 0; input < point.Length; input++)
        {
            sum += Interpolate(Bands[input], point[input]);
        }

        return sum;
    }

    private static double Interpolate(ImmutableArray<PolishBand> bands, double position)
    {
        int next = 0;
        while (next < bands.Length && bands[next].Centre < position)
        {
            next++;
        }

        PolishBand below = bands[Math.Max(next - 1, 0)], above = bands[Math.Min(next, bands.Length - 1)];
        return below == above
            ? below.Effect
            : double.Lerp(below.Effect, above.Effect, (position - below.Centre) / (above.Centre - below.Centre));
    }

    private static int[][] SortIntoBands(double[] positions, int count)
    {
        double least = positions.Min(), span = positions.Max() - least;

        // The nudge keeps a point on an edge in the same band in any unit.
        int BandOf(int row) => span == 0 ? 0 : Math.Min(count - 1, (int)(((positions[row] - least) / span * count) + 1e-9));
        return [.. Enumerable.Range(0, positions.Length).GroupBy(BandOf).OrderBy(band => band.Key).Select(band => band.ToArray())];
    }

    /// <summary>Moves each band's median from the residuals to its effect, and returns the largest move.</summary>
    private static double SweepOut(int[][] bands, double[] effects, double[] residuals)
    {
        double largest = 0;
        foreach ((int band, int[] rows) in bands.Index())
        {
            double median = Order.Median(rows.Select(row => residuals[row]));
            Array.ForEach(rows, row => residuals[row] -= median);
            effects[band] += median;
            largest = Math.Max(largest, Math.Abs(median));
        }

        return largest;
    }
}
