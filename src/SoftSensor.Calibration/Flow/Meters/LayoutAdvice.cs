using SoftSensor.Calibration.Reports;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Flow;

/// <summary>What a user should know about a layout that builds, but badly.</summary>
internal static class LayoutAdvice
{
    private const string Remedy = "'softsensor flow design' suggests a layout.";

    public static IEnumerable<string> For(Meter meter, double noiseGain, double heldOutError)
    {
        IReadOnlyList<Probe> probes = meter.Probes;
        double evenGain = 1 / Math.Sqrt(probes.Count);
        if (noiseGain > 1.75 * evenGain)
        {
            yield return $"The meter is ill-conditioned: its noise gain is {Figures.Fixed(noiseGain, 2)}, where evenly weighted probes have {Figures.Fixed(evenGain, 2)}, "
                + $"so 1% of noise on each probe is {Figures.Fixed(noiseGain, 2)}% on the flow. Spread the probes over the section. {Remedy}";
        }

        if (probes.Max(probe => probe.R) - probes.Min(probe => probe.R) < 0.1)
        {
            yield return "All the probes are at about one radius, so the meter cannot see a profile that is flatter or more peaked than developed flow's.";
        }

        if (DistortionField.LeastSpread(meter.Points) < 0.01)
        {
            yield return "All the probes are on about one line, so the meter cannot see a distortion across that line.";
        }

        if (Names(probes.Where(probe => probes.Any(other => other != probe && other.Point.DistanceTo(probe.Point) < 0.01))) is [_, ..] coincident)
        {
            yield return $"Some probes share a place ({coincident}). They share one probe's weight, and check each other.";
        }

        if (Names(probes.Where(probe => probe.R > 0.96)) is [_, ..] nearWall)
        {
            yield return $"Some probes are very near the wall ({nearWall}), where the speed depends strongly on their exact place and on the wall's roughness.";
        }

        if (heldOutError > 0.015)
        {
            yield return $"This meter is typically off by {Figures.Percent(heldOutError)} behind fittings in the library, and its interval is as wide. "
                + (meter.Method == FlowMethod.WallLaw ? Remedy : $"The default method, '{FlowMethod.WallLaw.Name()}', is usually better.");
        }
    }

    private static string Names(IEnumerable<Probe> probes) => string.Join(", ", probes.Select(probe => probe.Name));
}
