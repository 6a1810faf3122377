using System.Text;

namespace SoftSensor.Mqtt.Formats;

/// <summary>The keys under which a source gives its quality: the usual ones, one that the settings name, or none.</summary>
internal sealed class QualityKeys(string? named, IReadOnlyList<string> goodValues)
{
    // ifm's masters answer for each value with an HTTP status.
    private const double LeastHttpError = 400, MaxHttpError = 999;

    private static readonly byte[][] Plain = Words.Of("q", "quality");
    private static readonly byte[][] Statuses = Words.Of("status", "StatusCode", "status_code");
    private static readonly byte[][] Codes = Words.Of("qualityCode", "quality_code");
    private static readonly byte[][] Truths = Words.Of("valid", "isValid", "is_valid", "good", "isGood", "is_good");
    private static readonly byte[][] Usual =
        [.. Plain, .. Statuses, .. Codes, .. Truths, .. Words.Of("qc", "code", "Symbol", "s", "questionable")];

    private readonly bool isOff = PayloadFormat.IsNone(named);
    private readonly byte[]? key = named is null ? null : Encoding.UTF8.GetBytes(named);
    private readonly byte[][] good = Words.Of([.. goodValues]);

    public bool HasGoodValues => key is not null && good.Length > 0;

    /// <summary>Whether the value under this key may decide a quality.</summary>
    public bool Heeds(ReadOnlySpan<byte> name) => key is null ? Words.Contains(Usual, name) : !isOff && Ascii.EqualsIgnoreCase(name, key);

    /// <summary>Whether this is OPC UA's key, and the settings name no other.</summary>
    public bool IsStatusCode(ReadOnlySpan<byte> name) => key is null && Ascii.EqualsIgnoreCase(name, "StatusCode"u8);

    public static bool IsPlain(ReadOnlySpan<byte> name) => Words.Contains(Plain, name);

    /// <summary>What a key and its text say, or null if nothing.</summary>
    public SignalState? Of(ReadOnlySpan<byte> name, ReadOnlySpan<byte> text, bool isOneValue) =>
        key is null ? OfUsual(name, text, isOneValue)
        : !Heeds(name) ? null
        : HasGoodValues ? (Words.Contains(good, text) ? SignalState.Sound : SignalState.Bad)
        : OfUsual(name, text, isOneValue: true) ?? SourceQuality.OfAny(text);

    private static SignalState? OfUsual(ReadOnlySpan<byte> name, ReadOnlySpan<byte> text, bool isOneValue)
    {
        double code = NumberText.ParseJson(text);
        SignalState? byWord = SourceQuality.OfWord(text), failure = isOneValue ? SourceQuality.OfFailure(text) : null;
        return Words.Contains(Plain, name) ? (isOneValue ? SourceQuality.OfAny(text) : byWord)
            : Words.Contains(Statuses, name) ? byWord ?? failure ?? SourceQuality.OfOpcUa(code)
            : Words.Contains(Truths, name) ? SourceQuality.OfTruth(text)
            : Ascii.EqualsIgnoreCase(name, "qc"u8) ? byWord ?? SourceQuality.OfSiemens(code)
            : Words.Contains(Codes, name) ? byWord ?? failure ?? OfQualityCode(code)
            : isOneValue ? OfVendors(name, text, code) : null;
    }

    // ifm's "code", Kepware's "s" for success, which in SenML is a sum, and PI's "Questionable".
    private static SignalState? OfVendors(ReadOnlySpan<byte> name, ReadOnlySpan<byte> text, double code) =>
        Ascii.EqualsIgnoreCase(name, "code"u8) && code is >= LeastHttpError and <= MaxHttpError ? SignalState.Bad
        : name.SequenceEqual("s"u8) && text.SequenceEqual("false"u8) ? SignalState.Bad
        : Ascii.EqualsIgnoreCase(name, "questionable"u8) && text.SequenceEqual("true"u8) ? SignalState.Uncertain
        : null;

    // Some gateways put OPC Classic's byte there, and others OPC UA's word.
    private static SignalState? OfQualityCode(double code) =>
        code is >= 0 and <= byte.MaxValue ? SourceQuality.OfOpcClassic(code) : SourceQuality.OfOpcUa(code);
}
