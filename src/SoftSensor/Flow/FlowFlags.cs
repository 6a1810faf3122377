namespace SoftSensor.Flow;

/// <summary>Why a flow is not good.</summary>
internal static class FlowFlags
{
    public const string Missing = "probe_missing:";
    public const string Suspect = "probe_suspect:";
    public const string TooFewProbes = "too_few_probes";
    public const string Transition = "transition";
    public const string Extrapolation = "extrapolation";
    public const string IrregularProfile = "irregular_profile";
}
