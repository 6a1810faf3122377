using System.Collections.Immutable;

namespace SoftSensor.Kriging;

/// <summary>Values measured at points. Immutable.</summary>
public sealed class Observations
{
    /// <summary>Copies the measurements.</summary>
    /// <param name="points">Where they were made.</param>
    /// <param name="values">One value for each point.</param>
    /// <param name="noiseScale">For each point, what the model's noise variance is multiplied by there; 1 if omitted.</param>
    public Observations(PointSet points, ReadOnlySpan<double> values, ReadOnlySpan<double> noiseScale = default)
    {
        Points = points;
        Values = [.. values];
        NoiseScale = noiseScale.IsEmpty ? [.. Enumerable.Repeat(1.0, points.Count)] : [.. noiseScale];
        KrigingException.ThrowIf(
            Values.Length != points.Count || NoiseScale.Length != points.Count,
            $"There are {points.Count} points, but {Values.Length} values and {NoiseScale.Length} noise scales.");
        for (int row = 0; row < Count; row++)
        {
            if (!double.IsFinite(Values[row]) || !double.IsFinite(NoiseScale[row]) || NoiseScale[row] < 0)
            {
                throw new KrigingException($"Point {row + 1} needs a finite value, and a finite noise scale of 0 or more.");
            }
        }
    }

    /// <summary>Where the measurements were made.</summary>
    public PointSet Points { get; }

    /// <summary>One value for each point.</summary>
    public ImmutableArray<double> Values { get; }

    /// <summary>For each point, what the model's noise variance is multiplied by there.</summary>
    public ImmutableArray<double> NoiseScale { get; }

    /// <summary>The number of measurements.</summary>
    public int Count => Points.Count;

    internal Observations Subset(IReadOnlyList<int> rows) =>
        new(Points.Subset(rows), [.. rows.Select(row => Values[row])], [.. rows.Select(row => NoiseScale[row])]);
}
