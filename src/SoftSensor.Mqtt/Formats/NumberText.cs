using System.Buffers;
using System.Buffers.Text;

namespace SoftSensor.Mqtt.Formats;

/// <summary>Reads numbers from UTF-8, each as the nearest double. What is not a number is NaN.</summary>
internal static class NumberText
{
    /// <summary>Room for any double written out in full.</summary>
    private const int MaxLength = 1100;

    /// <summary>This many digits always fit in 64 bits.</summary>
    private const int MaxDigits = 19;

    private const int DigitsInGroup = 3;

    private static readonly SearchValues<byte> Digits = SearchValues.Create("0123456789"u8);

    public static ReadOnlySpan<byte> Blanks => " \t\r\n"u8;

    public static double ParseJson(ReadOnlySpan<byte> text) =>
        Scan(text, out double number) is > 0 and int length && length == text.Length ? number : ParseAnySpelling(text);

    /// <summary>Reads a number as people write it. "1,500" could be either of two, so it needs <paramref name="decimalComma"/>.</summary>
    public static double Parse(ReadOnlySpan<byte> text, bool decimalComma)
    {
        text = text.Trim(Blanks);
        int comma = text.IndexOf((byte)',');
        if (comma < 0 || text.Length > MaxLength)
        {
            return MayBeHexadecimal(text) ? double.NaN : ParseJson(text);
        }

        bool mayPartThousands = text.Length - comma - 1 == DigitsInGroup
            && text[..comma].TrimStart("+-"u8) is [not (byte)'0', ..] and { Length: <= DigitsInGroup };
        if (mayPartThousands && !decimalComma)
        {
            return double.NaN;
        }

        Span<byte> withPoint = stackalloc byte[text.Length];
        text.Replace(withPoint, (byte)',', (byte)'.');
        return ParseJson(withPoint);
    }

    /// <summary>Reads the JSON number that the text starts with, and returns its length, or 0 if there is none.</summary>
    public static int Scan(ReadOnlySpan<byte> text, out double number)
    {
        bool negative = text is [(byte)'-', ..];
        int start = negative ? 1 : 0;
        ulong digits = 0;
        int at = Accumulate(text, start, ref digits);
        int count = at - start, decimals = 0;
        number = double.NaN;
        if (count == 0 || (count > 1 && text[start] == '0'))
        {
            return 0;
        }

        if ((uint)at < (uint)text.Length && text[at] == '.')
        {
            int point = at;
            at = Accumulate(text, point + 1, ref digits);
            decimals = at - point - 1;
            if (decimals == 0)
            {
                return 0;
            }
        }

        if ((uint)at < (uint)text.Length && text[at] is (byte)'e' or (byte)'E')
        {
            return ScanExponent(text, at, out number);
        }

        number = count + decimals <= MaxDigits && ExactDecimal.TryToDouble(digits, decimals, out double size)
            ? (negative ? -size : size)
            : ParseAnySpelling(text[..at]);
        return at;
    }

    private static int Accumulate(ReadOnlySpan<byte> text, int at, ref ulong digits)
    {
        ulong sum = digits;
        for (; (uint)at < (uint)text.Length && (uint)(text[at] - '0') is <= 9 and uint digit; at++)
        {
            sum = (10 * sum) + digit;
        }

        digits = sum;
        return at;
    }

    private static int ScanExponent(ReadOnlySpan<byte> text, int letter, out double number)
    {
        int start = letter + (text[(letter + 1)..] is [(byte)'+' or (byte)'-', ..] ? 2 : 1);
        ulong unused = 0;
        int end = Accumulate(text, start, ref unused);
        number = ParseAnySpelling(text[..end]);
        return end > start ? end : 0;
    }

    private static double ParseAnySpelling(ReadOnlySpan<byte> text) =>
        text.Length <= MaxLength && Utf8Parser.TryParse(text, out double number, out int used) && used == text.Length ? number : double.NaN;

    // Programs write an exponent after a single digit or a fraction, so "02E1" and "12E4" are more likely a device's raw words.
    private static bool MayBeHexadecimal(ReadOnlySpan<byte> text) =>
        text.IndexOfAnyExcept(Digits) is > 0 and int letter && text[letter] is (byte)'e' or (byte)'E'
        && !text[(letter + 1)..].ContainsAnyExcept(Digits)
        && (letter > 1 || text[0] == '0' || text.Length > "1e9".Length);
}
