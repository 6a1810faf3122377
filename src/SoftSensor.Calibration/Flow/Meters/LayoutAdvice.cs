using SoftSensor.Flow;

namespace SoftSensor.Calibration.Flow.Meters;

/// <summary>What a user should know about a layout that builds, but badly. Lengths are fractions of the radius.</summary>
internal static class LayoutAdvice
{
    private const string Remedy = "'softsensor flow design' suggests a layout.";

    /// <summary>With this many times the noise gain of even weights, two thirds of the probes are wasted.</summary>
    private const double MaxGainOverEven = 1.75;

    /// <summary>Over less than this, a change of the profile's shape is lost in the noise.</summary>
    private const double MinExtent = 0.1;

    /// <summary>About a probe's own size.</summary>
    private const double SamePlace = 0.01;

    /// <summary>Beyond this, misplacing a probe by 1% of the radius changes its speed by over 3%.</summary>
    private const double NearWall = 0.96;

    /// <summary>A standard traverse does better than this.</summary>
    private const double LargeError = 0.015;

    public static IEnumerable<CalibrationWarning> For(Meter meter, double noiseGain, double heldOutError)
    {
        IReadOnlyList<Probe> probes = meter.Probes;
        double evenGain = 1 / Math.Sqrt(probes.Count);
        if (noiseGain > MaxGainOverEven * evenGain)
        {
            string gain = Figures.Fixed(noiseGain, 2);
            yield return new(
                FlowWarningCodes.IllConditioned,
                $"The meter is ill-conditioned: its noise gain is {gain}, where evenly weighted probes have {Figures.Fixed(evenGain, 2)}, "
                + $"so 1% of noise on each probe is {gain}% on the flow. Spread the probes over the section. {Remedy}");
        }

        if (probes.Max(probe => probe.R) - probes.Min(probe => probe.R) < MinExtent)
        {
            yield return new(
                FlowWarningCodes.OneRadius,
                "All the probes are at about one radius, so the meter cannot see a profile that is flatter or more peaked than "
                + "developed flow's.");
        }

        if (DistortionField.LeastSpread(meter.Points) < MinExtent * MinExtent)
        {
            yield return new(
                FlowWarningCodes.OneLine, "All the probes are on about one line, so the meter cannot see a distortion across that line.");
        }

        if (Names(probe => probes.Any(other => other != probe && other.Point.DistanceTo(probe.Point) < SamePlace)) is [_, ..] coincident)
        {
            yield return new(
                FlowWarningCodes.SharedPlace,
                $"Some probes share a place ({coincident}). Together they count as one probe, and they check each other.");
        }

        if (Names(probe => probe.R > NearWall) is [_, ..] nearWall)
        {
            yield return new(
                FlowWarningCodes.NearWall,
                $"Some probes are very near the wall ({nearWall}), where the speed depends strongly on their exact place and on the "
                + "wall's roughness.");
        }

        if (heldOutError > LargeError)
        {
            yield return new(
                FlowWarningCodes.LargeError,
                $"This meter is typically off by {Figures.Percent(heldOutError)} behind fittings in the library, and its interval is as "
                + "wide. "
                + (meter.Method == FlowMethod.WallLaw ? Remedy : $"The default method, '{FlowMethod.WallLaw.Name()}', is usually better."));
        }

        string Names(Func<Probe, bool> chosen) => string.Join(", ", probes.Where(chosen).Select(probe => probe.Name));
    }
}
