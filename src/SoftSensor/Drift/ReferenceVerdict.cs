namespace SoftSensor.Drift;

/// <summary>What was made of one measured value.</summary>
internal enum ReferenceVerdict
{
    /// <summary>It cannot be compared with an estimate, or dates from before the present regime and does not fit it.</summary>
    Ignored,

    /// <summary>It is no surprise, and has refined the correction.</summary>
    Absorbed,

    /// <summary>It is far from its estimate, and so far alone in that. The bias is unchanged.</summary>
    Outlier,

    /// <summary>It and those before it agree on another level, to which the bias has jumped.</summary>
    AtypicalRegime,

    /// <summary>It is back at the level from before a recent regime, and so is the bias.</summary>
    RegimeEnded,
}

internal static class ReferenceVerdicts
{
    public static bool IsSurprise(this ReferenceVerdict verdict) => verdict >= ReferenceVerdict.Outlier;

    public static string Name(this ReferenceVerdict verdict) => verdict switch
    {
        ReferenceVerdict.Absorbed => "absorbed",
        ReferenceVerdict.Outlier => "outlier",
        ReferenceVerdict.AtypicalRegime => "atypical",
        ReferenceVerdict.RegimeEnded => "regime_ended",
        _ => "ignored",
    };
}
