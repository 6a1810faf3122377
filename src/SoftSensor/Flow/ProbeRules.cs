namespace SoftSensor.Flow;

/// <summary>How strictly a meter checks its probes. A probe's score is its misfit over what the others lead one to expect.</summary>
/// <param name="UncertainFrom">The score from which a fault is a possible explanation.</param>
/// <param name="SuspectFrom">The score from which it is the only one.</param>
internal readonly record struct ProbeRules(double UncertainFrom, double SuspectFrom)
{
    /// <summary>Objects to nothing: the start of a calibration.</summary>
    public static ProbeRules Uncalibrated => new(1e12, 2e12);

    /// <summary>The score at which a fault is as likely as not.</summary>
    public double EvenOdds => (UncertainFrom + SuspectFrom) / 2;

    /// <summary>
    /// Whether these are the rules of a model in format 1, whose good readings must keep their flow. They know no uncertain probe, and
    /// drop a probe outside the usual range on little evidence.
    /// </summary>
    public bool IsFormat1 => UncertainFrom == SuspectFrom;

    /// <summary>Rises steadily between the two scores, so that the flow never jumps as a probe gets worse.</summary>
    public double ChanceOfFault(double score) => score > SuspectFrom ? 1
        : score > UncertainFrom ? (score - UncertainFrom) / (SuspectFrom - UncertainFrom)
        : 0;
}
