using System.Globalization;
using System.Text;

namespace SoftSensor.Mqtt.Formats;

/// <summary>The words and codes in which sources judge their own values. Each method gives null for what it does not know.</summary>
internal static class SourceQuality
{
    // The top two bits of an OPC UA status code are its severity.
    private const double UaUncertain = 0x4000_0000, UaBad = 0x8000_0000, UaEnd = 0x1_0000_0000;
    private const int UaDigits = 8;

    public static SignalState OfOpcClassic(double code) => code switch
    {
        1 or (>= 192 and <= 255) => SignalState.Sound,
        >= 64 and <= 127 => SignalState.Uncertain,
        _ => SignalState.Bad,
    };

    /// <summary>A code that went through a signed register is negative when it is bad.</summary>
    public static SignalState? OfOpcUa(double code) => code switch
    {
        >= 0 and < UaUncertain => SignalState.Sound,
        >= UaUncertain and < UaBad => SignalState.Uncertain,
        (>= UaBad and < UaEnd) or (>= -UaBad and < -UaUncertain) => SignalState.Bad,
        _ => null,
    };

    /// <summary>An OPC UA data set's status in 16 bits, which are the high half of a status code. Null for a longer code.</summary>
    public static SignalState? OfOpcUaShort(double code) => code is >= short.MinValue and <= ushort.MaxValue ? OfOpcUa(code * 65536) : null;

    /// <summary>Siemens Industrial Edge's <c>qc</c>.</summary>
    public static SignalState? OfSiemens(double code) => code switch
    {
        0 => SignalState.Bad,
        1 => SignalState.Uncertain,
        2 or 3 => SignalState.Sound,
        _ => null,
    };

    /// <summary>OPC's words, alone or leading a name such as BadSensorFailure, or a code in a sentence, as Telegraf writes it.</summary>
    public static SignalState? OfWord(ReadOnlySpan<byte> text)
    {
        if (text.LastIndexOf("0x"u8) is >= 0 and int at && text[(at + 2)..].TrimEnd((byte)')') is { Length: 1 or UaDigits } digits
            && uint.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out uint code))
        {
            return OfOpcUa(code);
        }

        text = text.StartsWith("Status"u8) ? text["Status".Length..] : text;
        return Leads(text, "good"u8) || Leads(text, "ok"u8) ? SignalState.Sound
            : Leads(text, "uncertain"u8) ? SignalState.Uncertain
            : Leads(text, "bad"u8) ? SignalState.Bad
            : null;
    }

    /// <summary>Further words that condemn the value they stand beside. Beside a whole reading they may be about the machine.</summary>
    public static SignalState? OfFailure(ReadOnlySpan<byte> text) =>
        Starts(text, "err"u8) || Starts(text, "fail"u8) || Starts(text, "fault"u8) || Starts(text, "invalid"u8) ? SignalState.Bad
        : Starts(text, "questionable"u8) ? SignalState.Uncertain
        : null;

    public static SignalState? OfTruth(ReadOnlySpan<byte> text) =>
        Ascii.EqualsIgnoreCase(text, "true"u8) || text.SequenceEqual("1"u8) ? SignalState.Sound
        : Ascii.EqualsIgnoreCase(text, "false"u8) || text.SequenceEqual("0"u8) ? SignalState.Bad
        : null;

    /// <summary>What stands under a key that can only be a quality. Whatever is not understood there counts as bad.</summary>
    public static SignalState OfAny(ReadOnlySpan<byte> text) =>
        Starts(text, "good"u8) || Starts(text, "ok"u8) || Starts(text, "true"u8) ? SignalState.Sound
        : OfWord(text) ?? OfOpcClassic(NumberText.ParseJson(text));

    public static SignalState Worse(SignalState first, SignalState? second) => second > first ? second.Value : first;

    private static bool Starts(ReadOnlySpan<byte> text, ReadOnlySpan<byte> start) =>
        text.Length >= start.Length && Ascii.EqualsIgnoreCase(text[..start.Length], start);

    // A small letter after it makes another word, such as "badge".
    private static bool Leads(ReadOnlySpan<byte> text, ReadOnlySpan<byte> word) =>
        Starts(text, word) && (text.Length == word.Length || !char.IsAsciiLetterLower((char)text[word.Length]));
}
