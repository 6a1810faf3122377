using SoftSensor.Calibration.Flow.Learning;
using SoftSensor.Calibration.Flow.Meters;
using SoftSensor.Calibration.Flow.Sections;

namespace SoftSensor.Calibration.Flow.Design;

/// <summary>The best meter found with some number of probes.</summary>
internal sealed record DesignedMeter(Meter Meter, MeterFit Calibration)
{
    public double ErrorWithNoise => double.Hypot(Calibration.HeldOutError, Meter.Noise.Relative * Calibration.Typical.NoiseGain);

    public string Rings => string.Join(
        ", ", Meter.Probes.CountBy(probe => probe.R).Select(ring => FormattableString.Invariant($"{ring.Value} at {ring.Key}")));
}

/// <summary>A designed meter, beside what fewer or more probes would do.</summary>
internal sealed record MeterDesign(DesignedMeter Chosen, IReadOnlyList<DesignedMeter> ByCount, LayoutOptions Limits)
{
    public const string Caveat =
        "The errors are for turbulent flow behind fittings. The same sections chose the layouts, so expect somewhat more on other flows.";

    private static readonly int[] Compared = [4, 6, 8, 12, 16, 24, 32];

    public static string[] Header => ["probes", "RMS error", "with noise", "noise gain", "probes at each radius"];

    public IEnumerable<string[]> Rows => ByCount.Select(design => (string[])
    [
        Figures.Fixed(design.Meter.Probes.Count, 0),
        Figures.Percent(design.Calibration.HeldOutError, 2),
        Figures.Percent(design.ErrorWithNoise, 2),
        Figures.Fixed(design.Calibration.Typical.NoiseGain, 3),
        design.Rings,
    ]);

    /// <param name="blank">The pipe, the noise, and any library of the user's, which then alone decides the layout.</param>
    /// <param name="probes">How many to place.</param>
    /// <param name="limits">What the layout must respect.</param>
    /// <param name="progress">Is told each count of probes as it starts.</param>
    /// <param name="cancellation">Stops the search.</param>
    /// <exception cref="InvalidInputException">The probes do not fit.</exception>
    public static MeterDesign Find(
        Meter blank, int probes, LayoutOptions limits, IProgress<string>? progress = null, CancellationToken cancellation = default)
    {
        var search = new LayoutSearch(limits, blank.Noise, (blank.Library ?? SectionLibrary.Shipped).Sections);
        DesignedMeter chosen = Design(probes) ?? throw new InvalidInputException(FormattableString.Invariant(
            $"No layout of {probes} probes was found with a clearance of {limits.Clearance} and a spacing of {limits.Spacing}. ")
            + "Place fewer, or lower LayoutOptions.Clearance or LayoutOptions.Spacing.");
        return new MeterDesign(
            chosen,
            [.. Compared.Union([probes]).Order().Select(count => count == probes ? chosen : Design(count)).OfType<DesignedMeter>()],
            limits);

        DesignedMeter? Design(int count)
        {
            progress?.Report(FormattableString.Invariant($"Placing {count} probes"));
            Meter? meter = search.Best(count, cancellation) is { } points ? blank with { Probes = Meter.Number(points) } : null;
            return meter is null ? null : new DesignedMeter(meter, MeterFit.Of(meter));
        }
    }
}
