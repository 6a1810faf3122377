using System.Runtime.CompilerServices;

namespace SoftSensor.Flow;

/// <summary>How much misfit a real flow explains. Misfits are in (m/s)².</summary>
internal static class Plausibility
{
    /// <summary>No fluid that this meter suits moves as fast, in m/s. Sentinels such as -999 and 65535 lie beyond.</summary>
    public const double FastestSpeed = 900;

    /// <summary>Below this bulk speed, no probe in the range of real flows is that fast.</summary>
    public const double FastestBulk = FastestSpeed / 5;

    /// <summary>Real developed profiles differ from the law, and probes are noisy, by about this for each degree of freedom.</summary>
    private const double DevelopedMisfit = 0.002;

    /// <summary>The tilt, over the bulk speed, at which a wake becomes as deep as it ever is.</summary>
    private const double FullWakeTilt = 0.05;
    private const double FullWakeMisfit = 0.25;

    /// <summary>What one probe's misfit is expected to be even in a straight pipe.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double LeastMisfit(this in Signature reading) => (DevelopedMisfit * reading.Bulk * reading.Bulk) + reading.Node.QuietMisfit;

    /// <summary>What one probe's misfit is expected to be, judging by the profile's broad shape.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double ExpectedMisfit(this in Signature reading, in Regime regime) =>
        reading.LeastMisfit() + (regime.MisfitPerDistortion * ((reading.Flatness * reading.Flatness) + reading.TiltSquared));

    /// <summary>
    /// What a slow probe may add. Just behind a bend the flow leaves the inner wall, in a wake so narrow that one probe alone
    /// may see it. The others then show a strong tilt away from that probe.
    /// </summary>
    public static double WakeMisfit(this in Signature others, SectionPoint probe)
    {
        double away = probe.R < 0.2
            ? Math.Sqrt(others.TiltSquared / 2)
            : -Math.Sign(others.Bulk) * ((others.TiltX * probe.X) + (others.TiltY * probe.Y)) / probe.R;
        double share = away <= 0 ? 0 : Math.Min(away / (FullWakeTilt * Math.Abs(others.Bulk)), 1);
        return FullWakeMisfit * share * share * share * share * others.Bulk * others.Bulk;
    }

    /// <summary>Whether no probe could turn out suspect. False if anything is not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsClean(this in Signature reading, in Regime regime, double threshold)
    {
        // The first factor allows for wrong probes inflating the expected misfit. The second is small, so that probes which hide each other are tried.
        double limit = (0.65 * threshold * reading.ExpectedMisfit(regime)) + (0.1 * (reading.Misfit - reading.WorstMisfit));
        return reading.WorstMisfit <= limit && Math.Abs(reading.Bulk) < FastestBulk;
    }

    /// <summary>The part of the misfit that neither a known flow nor the declared noise floor explains; negative if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double UnexplainedMisfit(this in Signature reading, in Regime regime, double floorAllowance) =>
        reading.Misfit - (regime.MisfitLimit * reading.Bulk * reading.Bulk) - (floorAllowance * reading.Node.QuietMisfit);

    /// <summary>The variance of the bulk speed from the chance that a probe is wrong, though not by enough to be left out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double DoubtVariance(this in Signature reading, in Regime regime, double threshold) =>
        0.3 * reading.Node.Influence * double.MinNative(reading.WorstMisfit * reading.WorstMisfit / ((threshold * reading.ExpectedMisfit(regime)) + reading.Misfit), reading.Misfit);
}
