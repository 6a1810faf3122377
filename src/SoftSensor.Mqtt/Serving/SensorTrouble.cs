namespace SoftSensor.Mqtt.Serving;

/// <summary>Why a sensor that is being served may still be of no use, and needs a person. Each is a metric's label.</summary>
internal static class TroubleCause
{
    public const string OnlyBad = "only_bad", Silent = "silent", StateNotSaved = "state_not_saved";
    public const string ModelRefused = "model_refused", ModelChanged = "model_changed", RecordNotSaved = "record_not_saved";
    public const string ReferencesUnused = "references_unused", ReferencesOutside = "references_outside";

    /// <summary>These are the whole service's, and so not among <see cref="All"/>.</summary>
    public const string Link = "link", Unmatched = "unmatched";

    public static readonly string[] All =
        [OnlyBad, Silent, StateNotSaved, ModelRefused, ModelChanged, ReferencesUnused, ReferencesOutside, RecordNotSaved];
}

/// <summary>A <see cref="TroubleCause"/>, and a sentence about it.</summary>
internal sealed record SensorTrouble(string Cause, string Detail);
