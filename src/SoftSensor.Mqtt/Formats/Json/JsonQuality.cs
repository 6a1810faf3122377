using System.Text.Json;

namespace SoftSensor.Mqtt.Formats.Json;

/// <summary>Reads a quality from JSON, where it may be an object such as OPC UA's <c>{"Code":0,"Symbol":"Good"}</c>.</summary>
internal static class JsonQuality
{
    /// <summary>What the fields of an object say, taking the worst.</summary>
    /// <param name="keys">The keys to heed.</param>
    /// <param name="holder">The object.</param>
    /// <param name="isOneValue">Whether it wraps a single value. Among many values, keys have other uses.</param>
    public static SignalState Within(this QualityKeys keys, JsonNode holder, bool isOneValue)
    {
        SignalState worst = SignalState.Good;
        foreach (JsonNode field in holder)
        {
            worst = SignalValue.Worse(worst, keys.Of(holder, field, isOneValue));
        }

        return worst;
    }

    public static SignalState? Of(this QualityKeys keys, JsonNode holder, JsonNode field, bool isOneValue)
    {
        if (field.Type == JsonTokenType.Null || !keys.Heeds(field.Key))
        {
            return null;
        }

        // Beside a single value, a code this small is a good one with its information bits set.
        if (!isOneValue && field.Key.SequenceEqual("Status"u8) && !keys.HasGoodValues && OpcUaMessages.IsDataSet(holder)
            && SignalQuality.Of(QualityKey.ShortStatus, (field.Child("Code"u8) ?? field).Text, isOneValue) is { } ofDataSet)
        {
            return ofDataSet;
        }

        if (isOneValue && keys.IsStatusCode(field.Key))
        {
            return field is { IsObject: true, First: null } ? SignalState.Good
                : OfStatus(field) ?? SignalQuality.Of(QualityKey.Truth, field.Text, isOneValue) ?? SignalState.Bad;
        }

        return field.IsObject
            ? OfStatus(field) ?? (isOneValue && QualityKeys.IsPlain(field.Key) ? SignalState.Bad : null)
            : keys.Of(field.Key, field.Text, isOneValue);
    }

    private static SignalState? OfStatus(JsonNode status) => status.IsObject
        ? (status.Child("Code"u8) ?? status.Child("Symbol"u8)) is { IsObject: false } inner ? OfStatus(inner) : null
        : SignalQuality.Of(QualityKey.Status, status.Text, isOfOneValue: false);
}
