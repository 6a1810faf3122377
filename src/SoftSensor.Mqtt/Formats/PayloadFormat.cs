namespace SoftSensor.Mqtt.Formats;

/// <summary>What the formats need to know of a sensor's settings.</summary>
/// <param name="Time">The path of a reading's time.</param>
/// <param name="SecondsPerTimeUnit">The unit of a numeric time; null if the number's size tells.</param>
/// <param name="Batch">The path of an array of readings.</param>
/// <param name="Quality">The one key that holds a quality, or "none"; null for the usual keys.</param>
/// <param name="GoodQuality">The only values of a named quality key that are good; empty for the usual ones.</param>
/// <param name="MaxBatch">The most readings in a message.</param>
/// <param name="Decoder">The host's own decoder, if it has one.</param>
internal sealed record PayloadFormat(
    string? Time, double? SecondsPerTimeUnit, string? Batch, string? Quality, IReadOnlyList<string> GoodQuality, int MaxBatch,
    IPayloadDecoder? Decoder)
{
    /// <summary>Whether a setting is "none", which turns off a check that is otherwise made.</summary>
    public static bool IsNone(string? setting) => "none".Equals(setting, StringComparison.OrdinalIgnoreCase);
}
