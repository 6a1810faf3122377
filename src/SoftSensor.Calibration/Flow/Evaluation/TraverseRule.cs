using SoftSensor.Calibration.Flow.Meters;
using SoftSensor.Calibration.Flow.Weights;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Flow.Evaluation;

/// <summary>A standard traverse: the plain mean of speeds at set radii along evenly spaced spokes.</summary>
internal sealed record TraverseRule(string Name, double[] Radii, int Spokes)
{
    private static readonly double[][] LogChebyshevRadii =
    [
        [0.3754, 0.7252, 0.9358],
        [0.3314, 0.6124, 0.8000, 0.9524],
        [0.2866, 0.5700, 0.6892, 0.8472, 0.9622],
    ];

    /// <summary>The log-Chebyshev and equal-area rules with about as many points as a meter has, and at least 12.</summary>
    public static TraverseRule[] Comparable(int probes)
    {
        int rings = Math.Clamp((probes + 2) / 4, 3, 5), spokes = Math.Max(4, 2 * (int)Math.Round(probes / 2.0 / rings));
        string size = FormattableString.Invariant($"{spokes} x {rings}");
        return
        [
            new($"log-Chebyshev {size}", LogChebyshevRadii[rings - 3], spokes),
            new($"equal-area {size}", [.. Enumerable.Range(0, rings).Select(ring => Math.Sqrt((ring + 0.5) / rings))], spokes),
        ];
    }

    public Trial[] Try(BenchSetup setup)
    {
        var pipe = new Pipe(1, 1);
        IReadOnlyList<Probe> probes = Meter.Number(Radii.SelectMany(r => new Ring(r, 0, Spokes, 0).Points()));
        return [.. setup.Readings(pipe, probes).Select(
            run => new Trial(run.Section, (run.Reading.Speeds.Average() * pipe.Area / run.Reading.Flow) - 1))];
    }
}
