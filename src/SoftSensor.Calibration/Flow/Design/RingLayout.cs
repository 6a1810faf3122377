using SoftSensor.Calibration.Flow.Weights;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Flow.Design;

/// <summary>Probes on concentric rings. Even spacing cancels a distortion's low harmonics however the meter is turned.</summary>
/// <param name="OnAxis">Whether one probe lies on the axis.</param>
/// <param name="Rings">From the inside out.</param>
internal sealed record RingLayout(bool OnAxis, Ring[] Rings)
{
    /// <summary>Rounded as a drawing would give them.</summary>
    public SectionPoint[] Points =>
        [.. OnAxis ? [default] : Array.Empty<SectionPoint>(), .. Rings.SelectMany(ring => ring.Points()).Select(Rounded)];

    /// <summary>Evenly spaced rings, each with probes in step with its radius.</summary>
    public static RingLayout Even(int probes, bool onAxis, int rings, double outermost)
    {
        int onRings = probes - (onAxis ? 1 : 0);
        double inset = onAxis ? 0 : 0.4;
        double[] radii = [.. Enumerable.Range(1, rings).Select(ring => outermost * (ring - inset) / (rings - inset))];
        int[] counts = Array.ConvertAll(radii, r => Math.Max(2, (int)(onRings * r / radii.Sum())));
        counts[^1] += onRings - counts.Sum();
        return new RingLayout(onAxis, [.. radii.Select((r, ring) => new Ring(r, 0, counts[ring], ring % 2 * 180.0 / counts[ring]))]);
    }

    /// <summary>The layouts one move away: a ring grown, shrunk or turned, or a probe moved to another ring.</summary>
    public IEnumerable<RingLayout> Neighbours(double step, double outermost)
    {
        foreach ((int index, Ring ring) in Rings.Index())
        {
            foreach (double r in new[] { Math.Min(ring.R + step, outermost), ring.R - step }.Where(r => r > 0 && r != ring.R))
            {
                yield return With(index, ring with { R = r });
            }

            if (index > 0)
            {
                yield return With(index, ring with { TurnDegrees = ring.TurnDegrees + (4 * step * 360 / ring.Count) });
            }

            foreach (int other in Enumerable.Range(0, Rings.Length).Where(other => Math.Abs(other - index) == 1 && ring.Count > 2))
            {
                yield return With(index, ring with { Count = ring.Count - 1 })
                    .With(other, Rings[other] with { Count = Rings[other].Count + 1 });
            }
        }
    }

    // Rounding the radius inwards keeps the clearance.
    private static SectionPoint Rounded(SectionPoint point) =>
        new(Math.Floor((point.R * 1000) + 1e-9) / 1000, Math.Round(point.Angle % 360, 1));

    private RingLayout With(int index, Ring ring) => this with { Rings = [.. Rings[..index], ring, .. Rings[(index + 1)..]] };
}
