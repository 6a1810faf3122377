namespace SoftSensor.Drift;

/// <summary>One way in which an asset's residuals might behave. Variances are in the model's own.</summary>
/// <param name="Level">The variance of each half of the level: the one that stays, and the one that wanders.</param>
/// <param name="Pattern">The variance of the pattern over the operating points.</param>
/// <param name="LogPrior">Its weight before any reference.</param>
/// <param name="Fading">The share of the model's own error that lasts for a while. The rest is new with each reference.</param>
/// <param name="Lasts">How long that share lasts, in the usual time between references.</param>
internal readonly record struct DriftKind(double Level, double Pattern, double LogPrior = 0, double Fading = 0, double Lasts = 0)
{
    /// <summary>The kinds that need no clock, from no drift to a gross one. Those two are a little less likely.</summary>
    public static readonly DriftKind[] Untimed = [new(0.02, 0, -1), new(0.5, 0), new(0.2, 0.7), new(0.5, 2.5), new(0.5, 8, -1)];

    /// <summary>Those, and errors that last from one reference to many, as seen by analysers from noisy to exact.</summary>
    public static readonly DriftKind[] Timed =
    [
        .. Untimed,
        Fades(lasts: 1, share: 0.6, pattern: 0),
        Fades(lasts: 1, share: 0.999, pattern: 0.7),
        Fades(lasts: 2.5, share: 0.8, pattern: 0),
        Fades(lasts: 2.5, share: 0.9999, pattern: 0),
        Fades(lasts: 2.5, share: 0.9999, pattern: 0.05),
        Fades(lasts: 6, share: 0.8, pattern: 0.7),
        Fades(lasts: 6, share: 0.96, pattern: 0),
        Fades(lasts: 6, share: 0.999, pattern: 0.05),
        Fades(lasts: 18, share: 0.8, pattern: 2.5),
        Fades(lasts: 18, share: 0.997, pattern: 0),
        Fades(lasts: 18, share: 0.9999, pattern: 0),
    ];

    /// <summary>Matérn 3/2. It is smooth, so an error that was growing is expected to grow a little further.</summary>
    public static double Correlation(double distance) => (1 + distance) * Math.Exp(-distance);

    /// <summary>The distance between two times, for <see cref="Correlation"/>.</summary>
    public double Distance(double age) => Math.Sqrt(3) * age / Lasts;

    // In real logs most errors last, so these kinds start ahead.
    private static DriftKind Fades(double lasts, double share, double pattern) => new(Level: 0.1, pattern, LogPrior: 1.5, share, lasts);
}
