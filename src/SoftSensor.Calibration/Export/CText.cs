using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace SoftSensor.Calibration.Export;

/// <summary>Spells numbers and users' text in C, so that text can never become code.</summary>
internal static partial class CText
{
    /// <summary>C99 compilers need tell identifiers apart only by their first 63 characters.</summary>
    private const int MaxWordLength = 24;

    /// <summary>Limits that stand for none become infinite, since a small processor's double may be a single.</summary>
    public static string Number(double value, bool isSingle = false) =>
        double.IsNaN(value) ? (isSingle ? "NAN" : "NOT_A_NUMBER")
        : Math.Abs(value) >= (isSingle ? float.MaxValue : double.MaxValue) ? (value < 0 ? "-" : "") + (isSingle ? "INFINITY" : "ENDLESS")
        : double.IsInteger(value) && Math.Abs(value) <= short.MaxValue ? ((int)value).ToString(CultureInfo.InvariantCulture)
        : isSingle ? WithPoint(((float)value).ToString(CultureInfo.InvariantCulture)) + "f"
        : WithPoint(value.ToString(CultureInfo.InvariantCulture));

    /// <summary>A string literal of UTF-8 bytes.</summary>
    public static string Quoted(string text) => $"\"{string.Concat(Encoding.UTF8.GetBytes(text).Select(Escaped))}\"";

    /// <summary>Text that can stand in a comment: it cannot end it, open another, break its line or hold a trigraph.</summary>
    public static string Remark(string text) => Pairs().Replace(Hidden().Replace(text, " "), "$& ");

    /// <summary>The letters and digits of a text, joined by underscores. It may be empty, or start with a digit.</summary>
    public static string Word(string text)
    {
        string word = NotPlain().Replace(text, "_").Trim('_');
        return word[..Math.Min(word.Length, MaxWordLength)].TrimEnd('_');
    }

    /// <summary>A member of one of our enums as a constant of C, such as <c>SQUARED_EXPONENTIAL</c>.</summary>
    public static string Constant(string name) => WordStart().Replace(name, "_$&").ToUpperInvariant();

    private static string WithPoint(string number) => number.AsSpan().ContainsAny('.', 'E') ? number.Replace('E', 'e') : number + ".0";

    private static string Escaped(byte code) =>
        code is >= (byte)' ' and <= (byte)'~' and not ((byte)'"' or (byte)'\\' or (byte)'?')
            ? ((char)code).ToString()
            : "\\" + Convert.ToString(code, 8).PadLeft(3, '0');

    [GeneratedRegex(@"[\p{C}\p{Zl}\p{Zp}]")]
    private static partial Regex Hidden();

    [GeneratedRegex(@"\*(?=/)|/(?=\*)|\?(?=\?)")]
    private static partial Regex Pairs();

    [GeneratedRegex("[^A-Za-z0-9]+")]
    private static partial Regex NotPlain();

    [GeneratedRegex("(?<=.)[A-Z]")]
    private static partial Regex WordStart();
}
