using System.Text;
using System.Text.Json;

namespace SoftSensor.Mqtt.Payloads;

/// <summary>Reads what a gateway says about its own values.</summary>
internal static class SourceQuality
{
    private static readonly byte[][] Keys = JsonNode.Names("q", "quality");

    /// <summary>The quality beside one value. One that is not understood counts as bad.</summary>
    public static SignalState OfTag(JsonNode tag)
    {
        if (tag.ChildAmong(Keys) is { } quality)
        {
            return quality.Type == JsonTokenType.Null ? SignalState.Sound : OfWord(quality.Text) ?? OfOpcClassic(NumberText.ParseJson(quality.Text));
        }

        return tag.Child("StatusCode"u8) is { } status ? OfOpcUa(status.Child("Code"u8) ?? status) : SignalState.Sound;
    }

    /// <summary>A whole reading's <c>quality</c>. That key has other uses, so only the words of our own estimates count.</summary>
    public static SignalState OfReading(JsonNode quality) =>
        Ascii.EqualsIgnoreCase(quality.Text, "bad"u8) ? SignalState.Bad
        : Ascii.EqualsIgnoreCase(quality.Text, "uncertain"u8) ? SignalState.Uncertain
        : SignalState.Sound;

    public static SignalState OfOpcClassic(double code) => code switch
    {
        1 or (>= 192 and <= 255) => SignalState.Sound,
        >= 64 and <= 127 => SignalState.Uncertain,
        _ => SignalState.Bad,
    };

    private static SignalState OfOpcUa(JsonNode status) => OfWord(status.Text) ?? NumberText.ParseJson(status.Text) switch
    {
        >= 0 and < 0x4000_0000 => SignalState.Sound,
        >= 0x4000_0000 and < 0x8000_0000 => SignalState.Uncertain,
        _ => status.IsObject && status.First is null ? SignalState.Sound : SignalState.Bad,
    };

    private static SignalState? OfWord(ReadOnlySpan<byte> word) =>
        StartsWith(word, "good"u8) || StartsWith(word, "ok"u8) || StartsWith(word, "true"u8) ? SignalState.Sound
        : StartsWith(word, "uncertain"u8) ? SignalState.Uncertain
        : null;

    private static bool StartsWith(ReadOnlySpan<byte> word, ReadOnlySpan<byte> start) =>
        word.Length >= start.Length && Ascii.EqualsIgnoreCase(word[..start.Length], start);
}
