using System.Buffers;
using System.Globalization;
using SoftSensor.Signals;

namespace SoftSensor.Calibration.Tables;

/// <summary>A cell's number under each decimal mark, or NaN where it is none. Reading one allocates nothing.</summary>
internal readonly record struct NumberText(double WithPoint, double WithComma)
{
    // Up to this many digits fit a double exactly, so one division by a power of ten rounds correctly.
    private const int ExactDigits = 15;
    private const int LongestNumber = 400;
    private const char Minus = '\u2212';

    private static readonly SearchValues<char> Gaps = SearchValues.Create(", '\u00A0\u202F\u2009\u2019");

    public bool IsNumber => !double.IsNaN(WithPoint) || !double.IsNaN(WithComma);

    /// <summary>The only decimal mark under which the cell is a number, if there is just one.</summary>
    public char? EvidentMark => double.IsNaN(WithPoint) == double.IsNaN(WithComma) ? null : double.IsNaN(WithComma) ? '.' : ',';

    private static NumberText None => new(double.NaN, double.NaN);

    private static ReadOnlySpan<double> Tens => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    public static NumberText Read(ReadOnlySpan<char> cell)
    {
        if (cell.IsEmpty || !(char.IsAsciiDigit(cell[^1]) || cell[^1] is '.' or ','))
        {
            return None;
        }

        int start = cell[0] == '-' ? 1 : 0, markAt = -1;
        long whole = 0;
        for (int index = start; index < cell.Length; index++)
        {
            uint digit = (uint)(cell[index] - '0');
            if (digit <= 9)
            {
                whole = unchecked((whole * 10) + digit);
            }
            else if (markAt < 0 && cell[index] is '.' or ',')
            {
                markAt = index;
            }
            else
            {
                return ReadInFull(cell);
            }
        }

        if (cell.Length - start - (markAt < 0 ? 0 : 1) is 0 or > ExactDigits)
        {
            return ReadInFull(cell);
        }

        double signed = start == 1 ? -(double)whole : whole;
        if (markAt < 0)
        {
            return new(signed, signed);
        }

        int decimals = cell.Length - markAt - 1;
        double grouped = decimals == 3 && markAt - start is >= 1 and <= 3 && cell[start] != '0' ? signed : double.NaN;
        return cell[markAt] == '.' ? new(signed / Tens[decimals], grouped) : new(grouped, signed / Tens[decimals]);
    }

    public double With(char mark) => mark == '.' ? WithPoint : WithComma;

    private static NumberText ReadInFull(ReadOnlySpan<char> cell)
    {
        if (cell.Length > LongestNumber || !(char.IsAsciiDigit(cell[0]) || cell[0] is '-' or '+' or '.' or ',' or Minus))
        {
            return None;
        }

        double withPoint = Parse(cell, '.');
        return new(withPoint, cell.ContainsAny('.', ',') ? Parse(cell, ',') : withPoint);
    }

    private static double Parse(ReadOnlySpan<char> cell, char mark)
    {
        Span<char> text = stackalloc char[cell.Length];
        for (int index = 0; index < text.Length; index++)
        {
            char letter = cell[index];
            text[index] = letter == mark ? '.' : letter is '.' or ',' ? ',' : letter == Minus ? '-' : letter;
        }

        // Loggers pad between the sign and the digits, to keep their columns straight.
        if (text is ['-' or '+', ' ', ..])
        {
            int signAt = text[1..].IndexOfAnyExcept(' ');
            text[signAt] = text[0];
            text = text[signAt..];
        }

        if (text.ContainsAny(Gaps))
        {
            if (!IsGrouped(text))
            {
                return double.NaN;
            }

            int kept = 0;
            foreach (char letter in text)
            {
                text[kept] = letter;
                kept += IsGap(letter) ? 0 : 1;
            }

            text = text[..kept];
        }

        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;
    }

    private static bool IsGap(char letter) => Gaps.Contains(letter);

    // One to three digits, then groups of three behind one kind of gap, then any decimals.
    private static bool IsGrouped(ReadOnlySpan<char> text)
    {
        text = text[0] is '-' or '+' ? text[1..] : text;
        int first = text.IndexOfAnyExcept(TimeText.Digits);
        if (first is < 1 or > 3 || text[0] == '0' || !IsGap(text[first]))
        {
            return false;
        }

        char gap = text[first];
        text = text[first..];
        while (text.Length > 3 && text[0] == gap && !text[1..4].ContainsAnyExcept(TimeText.Digits))
        {
            text = text[4..];
        }

        return text.IsEmpty || (text is ['.', _, ..] && !text[1..].ContainsAnyExcept(TimeText.Digits));
    }
}
