using System.Text;

namespace SoftSensor.Mqtt.Formats;

/// <summary>The keys under which a source gives its quality: the usual ones, one that the settings name, or none.</summary>
internal sealed class QualityKeys(string? named, IReadOnlyList<string> goodValues)
{
    private readonly bool isOff = PayloadFormat.IsNone(named);
    private readonly byte[]? key = named is null ? null : Encoding.UTF8.GetBytes(named);
    private readonly byte[][] good = Words.Of([.. goodValues]);

    public bool HasGoodValues => key is not null && good.Length > 0;

    /// <summary>Whether the value under this key may decide a quality.</summary>
    public bool Heeds(ReadOnlySpan<byte> name) => key is null
        ? SignalQuality.KeyOf(name) != QualityKey.None || Ascii.EqualsIgnoreCase(name, "Symbol"u8)
        : !isOff && Ascii.EqualsIgnoreCase(name, key);

    /// <summary>Whether this is OPC UA's key, and the settings name no other.</summary>
    public bool IsStatusCode(ReadOnlySpan<byte> name) => key is null && Ascii.EqualsIgnoreCase(name, "StatusCode"u8);

    public static bool IsPlain(ReadOnlySpan<byte> name) => SignalQuality.KeyOf(name) == QualityKey.Plain;

    /// <summary>What a key and its text say, or null if nothing.</summary>
    public SignalState? Of(ReadOnlySpan<byte> name, ReadOnlySpan<byte> text, bool isOneValue) =>
        !Heeds(name) ? null
        : key is null ? SignalQuality.Of(SignalQuality.KeyOf(name), text, isOneValue)
        : HasGoodValues ? (Words.Contains(good, text) ? SignalState.Good : SignalState.Bad)
        : SignalQuality.Of(SignalQuality.KeyOf(name), text, isOfOneValue: true)
            ?? SignalQuality.Of(QualityKey.Plain, text, isOfOneValue: true);
}
