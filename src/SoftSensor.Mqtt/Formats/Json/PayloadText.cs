using System.Buffers;
using System.Text;
using SoftSensor.Storage;

namespace SoftSensor.Mqtt.Formats.Json;

/// <summary>Turns what devices take for JSON into what a strict parser accepts.</summary>
internal sealed class PayloadText
{
    private static readonly SearchValues<byte> Delimiters = SearchValues.Create("\"{}[]:, \t\r\n"u8);
    private static readonly byte[][] NonFiniteWords = Words.Of("nan", "inf", "infinity");

    private char[] letters = [];
    private byte[] transcoded = [];
    private byte[] replaced = [];

    /// <summary>The payload as UTF-8, with no byte-order mark or C terminator, and with null for a bare NaN or Infinity.</summary>
    public ReadOnlySpan<byte> Normalise(ReadOnlySpan<byte> payload)
    {
        ReadOnlySpan<byte> text = ToUtf8(payload).TrimEnd((byte)0);
        bool mayHoldNonFinite =
            text.IndexOf("NaN"u8) >= 0 || text.IndexOf("nan"u8) >= 0 || text.IndexOf("Inf"u8) >= 0 || text.IndexOf("inf"u8) >= 0;
        return mayHoldNonFinite ? WithoutNonFinite(text) : text;
    }

    private ReadOnlySpan<byte> ToUtf8(ReadOnlySpan<byte> payload)
    {
        Encoding encoding = InputFile.DetectUnicode(payload) ?? Encoding.Latin1;
        payload = payload.StartsWith(encoding.Preamble) ? payload[encoding.Preamble.Length..] : payload;
        if (encoding is UTF8Encoding)
        {
            return payload;
        }

        Buffers.Reserve(ref letters, encoding.GetMaxCharCount(payload.Length));
        ReadOnlySpan<char> text = letters.AsSpan(0, encoding.GetChars(payload, letters));
        Buffers.Reserve(ref transcoded, Encoding.UTF8.GetByteCount(text));
        return transcoded.AsSpan(0, Encoding.UTF8.GetBytes(text, transcoded));
    }

    private ReadOnlySpan<byte> WithoutNonFinite(ReadOnlySpan<byte> text)
    {
        Buffers.Reserve(ref replaced, 2 * text.Length);
        int length = 0;
        while (!text.IsEmpty)
        {
            ReadOnlySpan<byte> token = text[..TokenLength(text)];
            text = text[token.Length..];
            token = IsNonFinite(token) ? "null"u8 : token;
            token.CopyTo(replaced.AsSpan(length));
            length += token.Length;
        }

        return replaced.AsSpan(0, length);
    }

    private static int TokenLength(ReadOnlySpan<byte> text)
    {
        if (text[0] != '"')
        {
            int end = text.IndexOfAny(Delimiters);
            return end < 0 ? text.Length : Math.Max(end, 1);
        }

        int at = 1;
        while (at < text.Length && text[at] != '"')
        {
            at += text[at] == '\\' ? 2 : 1;
        }

        return Math.Min(at + 1, text.Length);
    }

    private static bool IsNonFinite(ReadOnlySpan<byte> token) =>
        Words.Contains(NonFiniteWords, token is [(byte)'-' or (byte)'+', .. var unsigned] ? unsigned : token);
}
