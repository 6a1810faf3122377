using System.Runtime.CompilerServices;

namespace SoftSensor.Flow;

/// <summary>How much misfit a real flow explains. Misfits are in (m/s)².</summary>
internal static class Plausibility
{
    /// <summary>No fluid that this meter suits moves as fast, in m/s. Sentinels such as -999 and 65535 lie beyond.</summary>
    public const double FastestSpeed = 900;

    /// <summary>Real developed profiles differ from the law, and probes are noisy, by about this for each degree of freedom.</summary>
    private const double DevelopedMisfit = 0.001;

    /// <summary>A narrow wake that only one probe sees always comes with a profile that is flat or lopsided.</summary>
    private const double MisfitPerDistortion = 4;

    /// <summary>What one probe's misfit is expected to be even in a straight pipe.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double LeastMisfit(this in Signature reading) => (DevelopedMisfit * reading.Bulk * reading.Bulk) + reading.Node.QuietMisfit;

    /// <summary>What one probe's misfit is expected to be, judging by the profile's broad shape.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double ExpectedMisfit(this in Signature reading) =>
        reading.LeastMisfit() + (MisfitPerDistortion * ((reading.Flatness * reading.Flatness) + reading.TiltSquared));

    /// <summary>Whether no probe could turn out suspect. False if anything is not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsClean(this in Signature reading, double threshold)
    {
        // A wrong probe inflates the expected misfit too, though by far less than this half.
        double limit = 0.5 * threshold * reading.ExpectedMisfit();
        return reading.WorstMisfitSquared <= limit * limit && reading.Excess == 0 && Math.Abs(reading.Bulk) < FastestSpeed / 4;
    }

    /// <summary>The part of the misfit that neither a known flow nor the noise floor explains; negative if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double UnexplainedMisfit(this in Signature reading, in Regime regime, int freedom) =>
        reading.Misfit - (regime.MisfitLimit * reading.Bulk * reading.Bulk) - (8 * freedom * reading.Node.QuietMisfit);

    /// <summary>The variance of the bulk speed from the chance that a probe is wrong, though not by enough to be left out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double DoubtVariance(this in Signature reading, double threshold) =>
        0.5 * reading.Node.Influence * double.MinNative(reading.WorstMisfitSquared / (threshold * reading.ExpectedMisfit()), reading.Misfit);
}
