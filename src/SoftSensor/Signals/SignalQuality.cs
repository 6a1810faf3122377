using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace SoftSensor.Signals;

/// <summary>What the names, words and codes mean with which sources judge their own values, in tables and messages alike.</summary>
public static partial class SignalQuality
{
    // The top two bits of an OPC UA status code are its severity.
    private const double UaUncertain = 0x4000_0000, UaBad = 0x8000_0000, UaEnd = 0x1_0000_0000;
    private const int UaDigits = 8;

    // ifm's masters answer for each value with an HTTP status.
    private const double LeastHttpError = 400, MaxHttpError = 999;

    /// <summary>Only this much of a longer text is read: its start, or for a code in a sentence its end.</summary>
    private const int MaxText = 256;

    private static readonly (string Name, QualityKey Key)[] Names =
    [
        ("q", QualityKey.Plain), ("quality", QualityKey.Plain), ("qc", QualityKey.Siemens),
        ("status", QualityKey.Status), ("StatusCode", QualityKey.Status), ("status_code", QualityKey.Status),
        ("qualityCode", QualityKey.Code), ("quality_code", QualityKey.Code),
        ("valid", QualityKey.Truth), ("isValid", QualityKey.Truth), ("is_valid", QualityKey.Truth),
        ("good", QualityKey.Truth), ("isGood", QualityKey.Truth), ("is_good", QualityKey.Truth),
        ("code", QualityKey.Http), ("s", QualityKey.Success), ("questionable", QualityKey.Questionable),
    ];

    // OPC's three words, as servers in English, German, French and Spanish spell them.
    private static readonly (string Word, SignalState State)[] Words =
    [
        .. "good ok gut bon bonne bueno buena".Split(' ').Select(word => (word, SignalState.Good)),
        .. "uncertain unsicher incertain incertaine incierto incierta".Split(' ').Select(word => (word, SignalState.Uncertain)),
        .. "bad schlecht mauvais mauvaise malo mala".Split(' ').Select(word => (word, SignalState.Bad)),
    ];

    /// <summary>What kind of quality a key or a column of this name holds, in any letter case.</summary>
    public static QualityKey KeyOf(ReadOnlySpan<byte> utf8Name)
    {
        foreach ((string name, QualityKey key) in Names)
        {
            if (name.Length == utf8Name.Length && Ascii.EqualsIgnoreCase(utf8Name, name))
            {
                return key;
            }
        }

        return QualityKey.None;
    }

    /// <summary>What a text says under a key: good, uncertain, bad, or null for nothing. It allocates nothing.</summary>
    /// <param name="key">The kind of key.</param>
    /// <param name="utf8Text">What stands under it.</param>
    /// <param name="isOfOneValue">Whether it stands beside one value. Beside many, "fault" may be about the machine.</param>
    public static SignalState? Of(QualityKey key, ReadOnlySpan<byte> utf8Text, bool isOfOneValue)
    {
        Span<char> text = stackalloc char[Math.Min(utf8Text.Length, MaxText)];
        int head = utf8Text.Length > MaxText ? MaxText / 2 : 0;
        int length = Encoding.UTF8.GetChars(utf8Text[..head], text);
        length += Encoding.UTF8.GetChars(utf8Text[^(text.Length - head)..], text[length..]);
        return Of(key, text[..length], isOfOneValue);
    }

    internal static SignalState? Of(QualityKey key, ReadOnlySpan<char> text, bool isOfOneValue)
    {
        double code = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;
        bool mayFail = isOfOneValue && double.IsNaN(code);
        return key switch
        {
            QualityKey.Plain when !isOfOneValue => OfWord(text),
            QualityKey.Plain => Starts(text, "good") || Starts(text, "ok") || Starts(text, "true")
                ? SignalState.Good
                : OfWord(text) ?? OfOpcClassic(code),
            QualityKey.Status => OfWord(text) ?? (mayFail ? OfFailure(text) : OfOpcUa(code)),

            // Some gateways put OPC Classic's byte there, and others OPC UA's word.
            QualityKey.Code => OfWord(text)
                ?? (mayFail ? OfFailure(text) : code is >= 0 and <= byte.MaxValue ? OfOpcClassic(code) : OfOpcUa(code)),
            QualityKey.Truth => Is(text, "true") || text is "1" ? SignalState.Good
                : Is(text, "false") || text is "0" ? SignalState.Bad : null,
            QualityKey.ShortStatus when code is >= short.MinValue and <= ushort.MaxValue => OfOpcUa(code * (ushort.MaxValue + 1)),
            QualityKey.Siemens => OfWord(text) ?? OfSiemens(code),
            QualityKey.Http when isOfOneValue && code is >= LeastHttpError and <= MaxHttpError => SignalState.Bad,
            QualityKey.Success when isOfOneValue && Is(text, "false") => SignalState.Bad,
            QualityKey.Questionable when isOfOneValue && Is(text, "true") => SignalState.Uncertain,
            _ => null,
        };
    }

    /// <summary>Whether a text is what instruments and historians say of a value that has failed, such as I/O Timeout.</summary>
    internal static bool IsFailure(ReadOnlySpan<char> text) => Failure().IsMatch(text);

    /// <summary>What a quality of OPC Classic, Ignition or Sparkplug says.</summary>
    public static SignalState OfOpcClassic(double code) => code switch
    {
        1 or (>= 192 and <= 255) => SignalState.Good,
        >= 64 and <= 127 => SignalState.Uncertain,
        _ => SignalState.Bad,
    };

    /// <summary>What a status code of OPC UA says, or null for a number that is none. A signed register makes a bad one negative.</summary>
    private static SignalState? OfOpcUa(double code) => code switch
    {
        >= 0 and < UaUncertain => SignalState.Good,
        >= UaUncertain and < UaBad => SignalState.Uncertain,
        (>= UaBad and < UaEnd) or (>= -UaBad and < -UaUncertain) => SignalState.Bad,
        _ => null,
    };

    private static SignalState? OfSiemens(double code) => code switch
    {
        0 => SignalState.Bad,
        1 => SignalState.Uncertain,
        2 or 3 => SignalState.Good,
        _ => null,
    };

    /// <summary>OPC's words, alone or leading a name such as BadSensorFailure, or a code in a sentence, as Telegraf writes it.</summary>
    private static SignalState? OfWord(ReadOnlySpan<char> text)
    {
        if (text.LastIndexOf("0x") is >= 0 and int at && text[(at + 2)..].TrimEnd(')') is { Length: 1 or UaDigits } digits
            && uint.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out uint code))
        {
            return OfOpcUa(code);
        }

        text = text.StartsWith("Status") ? text["Status".Length..] : text;
        foreach ((string word, SignalState state) in text is [>= 'A', ..] ? Words : [])
        {
            if (Leads(text, word))
            {
                return state;
            }
        }

        return null;
    }

    private static SignalState? OfFailure(ReadOnlySpan<char> text) =>
        Starts(text, "err") || Starts(text, "fail") || Starts(text, "fault") || Starts(text, "invalid") || IsFailure(text) ? SignalState.Bad
        : Starts(text, "questionable") ? SignalState.Uncertain
        : null;

    private static bool Is(ReadOnlySpan<char> text, string word) => text.Equals(word, StringComparison.OrdinalIgnoreCase);

    private static bool Starts(ReadOnlySpan<char> text, string start) => text.StartsWith(start, StringComparison.OrdinalIgnoreCase);

    // A small letter after it makes another word, such as "badge".
    private static bool Leads(ReadOnlySpan<char> text, string word) =>
        Starts(text, word) && (text.Length == word.Length || !char.IsAsciiLetterLower(text[word.Length]));

    [GeneratedRegex(
        @"^(?!(no|kein)[ _]?(err|fa|fehler)).*(\b(bad|err(or)?|fail(ed|ure)?|fault|invalid|time[ -]?out|shut(down)?|out of|off-?line"
        + @"|(over|under)[ -]?(range|flow|load)?|no (data|good|sample|value|result|signal)|not connect\w*|disconnected|scan off"
        + @"|pt created|unit down|comm|burn[ -]?out|calibrati\w+|maintenance|missing|unavailable|unknown|undefined|ungültig|störung)\b"
        + @"|fehler|#(QNAN|IND|INF))",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture | RegexOptions.Singleline)]
    private static partial Regex Failure();
}
