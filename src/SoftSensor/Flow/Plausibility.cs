using System.Runtime.CompilerServices;

namespace SoftSensor.Flow;

/// <summary>How much misfit a real flow explains. Misfits are in (m/s)².</summary>
internal static class Plausibility
{
    /// <summary>No fluid that this meter suits moves as fast, in m/s. Sentinels such as -999 and 65535 lie beyond.</summary>
    public const double FastestSpeed = 900;

    /// <summary>Below this bulk speed, no probe in the usual range is that fast.</summary>
    public const double FastestBulk = FastestSpeed / 5;

    /// <summary>Real developed profiles differ from the law, and probes are noisy, by about this for each degree of freedom.</summary>
    private const double DevelopedMisfit = 0.002;

    /// <summary>The tilt, over the bulk speed, at which a wake becomes as deep as it ever is.</summary>
    private const double FullWakeTilt = 0.05;
    private const double FullWakeMisfit = 0.25;

    /// <summary>Within this radius a probe is on no side, so a wake from any side may reach it.</summary>
    public const double CoreRadius = 0.2;

    /// <summary>With this, the simulated jets and swirling cores score no higher than the bends do.</summary>
    private const double CoreMisfitPerFlatness = 6;

    /// <summary>Lets a probe be about a quarter off the blended profile, as the axis is in a laminar flow that is still forming.</summary>
    private const double MidTransitionMisfit = 0.02;

    /// <summary>A probe in the core that adds this many times the others' whole flow may be alone in a jet.</summary>
    private const double JetShare = 2;

    /// <summary>The quick check uses this share of the misfit at even odds, which is about where a probe becomes uncertain.</summary>
    private const double QuickCheckShare = 0.65;

    /// <summary>It gives little credit for the other probes' misfit, so that probes which hide each other are tried.</summary>
    private const double OthersCredit = 0.1;

    /// <summary>The chance of a fault that is allowed for as a probe nears the threshold.</summary>
    private const double ChanceBelowThreshold = 0.3;

    /// <summary>What one probe's misfit is expected to be even in a straight pipe.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double MinMisfit(this in ProfileFeatures reading) =>
        (DevelopedMisfit * reading.Bulk * reading.Bulk) + reading.Node.QuietMisfit;

    /// <summary>What one probe's misfit is expected to be, judging by the profile's broad shape.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double ExpectedMisfit(this in ProfileFeatures reading, in Regime regime) =>
        reading.MinMisfit() + (regime.MisfitPerDistortion * ((reading.Flatness * reading.Flatness) + reading.TiltSquared));

    /// <summary>
    /// What a slow probe may add. Just behind a bend the flow leaves the inner wall, in a wake so narrow that one probe alone
    /// may see it. The others then show a strong tilt away from that probe.
    /// </summary>
    public static double WakeMisfit(this in ProfileFeatures others, SectionPoint probe)
    {
        double away = probe.R < CoreRadius
            ? Math.Sqrt(others.TiltSquared / 2)
            : -Math.Sign(others.Bulk) * ((others.TiltX * probe.X) + (others.TiltY * probe.Y)) / probe.R;
        double share = away <= 0 ? 0 : Math.Min(away / (FullWakeTilt * Math.Abs(others.Bulk)), 1);
        return FullWakeMisfit * share * share * share * share * others.Bulk * others.Bulk;
    }

    /// <summary>
    /// What a probe in the core may add when it carries on the others' trend: faster in a peaked profile, as a narrow jet makes
    /// it, or slower in a flat one, as swirl does.
    /// </summary>
    public static double CoreMisfit(this in ProfileFeatures others, SectionPoint probe, bool isSlow) =>
        probe.R < CoreRadius && isSlow == (others.Flatness * others.Bulk > 0)
            ? CoreMisfitPerFlatness * others.Flatness * others.Flatness
            : 0;

    /// <summary>What any probe may add in the transition, where the developed profile is only a guess between two.</summary>
    public static double TransitionMisfit(this in ProfileFeatures others, double depth) =>
        MidTransitionMisfit * depth * others.Bulk * others.Bulk;

    /// <summary>Behind an orifice or an expansion the core may carry the whole flow, while the rest drifts or turns back.</summary>
    public static bool MayBeJet(this in ProfileFeatures others, SectionPoint probe, double bulkWithProbe) =>
        probe.R < CoreRadius && Math.Abs(bulkWithProbe - others.Bulk) > JetShare * Math.Abs(others.Bulk);

    /// <summary>Whether no probe could be uncertain. False if anything is not finite.</summary>
    /// <param name="reading">The reading.</param>
    /// <param name="evenMisfit">The misfit at which one of its probes is as likely faulty as not.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsClean(this in ProfileFeatures reading, double evenMisfit) =>
        reading.WorstMisfit <= (QuickCheckShare * evenMisfit) + (OthersCredit * (reading.Misfit - reading.WorstMisfit))
        && Math.Abs(reading.Bulk) < FastestBulk;

    /// <summary>The part of the misfit that neither a known flow nor the noise floor explains; negative if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double UnexplainedMisfit(this in ProfileFeatures reading, in Regime regime, double floorAllowance) =>
        reading.Misfit - (regime.MisfitLimit * reading.Bulk * reading.Bulk) - (floorAllowance * reading.Node.QuietMisfit);

    /// <summary>The variance of the bulk speed from the chance that a probe is wrong, though too little to be uncertain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double FaultVariance(this in ProfileFeatures reading, double uncertainMisfit) =>
        ChanceBelowThreshold * reading.Node.Influence
        * double.MinNative(reading.WorstMisfit * reading.WorstMisfit / (uncertainMisfit + reading.Misfit), reading.Misfit);
}
