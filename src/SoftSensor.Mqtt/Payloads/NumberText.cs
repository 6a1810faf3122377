using System.Buffers.Text;

namespace SoftSensor.Mqtt.Payloads;

/// <summary>Reads numbers from UTF-8. What is not a number is NaN.</summary>
internal static class NumberText
{
    /// <summary>Room for any double written out in full.</summary>
    private const int Longest = 1100;

    public static double ParseJson(ReadOnlySpan<byte> text) =>
        text.Length <= Longest && Utf8Parser.TryParse(text, out double number, out int used) && used == text.Length ? number : double.NaN;

    /// <summary>Reads a number as people write it. "1,500" could be either of two, so it needs <paramref name="decimalComma"/>.</summary>
    public static double Parse(ReadOnlySpan<byte> text, bool decimalComma)
    {
        text = text.Trim(" \t\r\n"u8);
        int comma = text.IndexOf((byte)',');
        if (comma < 0 || text.Length > Longest)
        {
            return ParseJson(text);
        }

        if (!decimalComma && text.Length - comma == 4 && text[..comma].TrimStart("+-"u8) is [not (byte)'0', ..] and { Length: <= 3 })
        {
            return double.NaN;
        }

        Span<byte> withPoint = stackalloc byte[text.Length];
        text.Replace(withPoint, (byte)',', (byte)'.');
        return ParseJson(withPoint);
    }
}
