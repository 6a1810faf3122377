using System.Globalization;
using System.Text.RegularExpressions;

namespace SoftSensor.Calibration.Workbooks;

/// <summary>Spells a cell's number as what its format shows it to be: a plain number, a percentage, a date or a duration.</summary>
internal sealed partial class CellFormat
{
    private const double MillisecondsPerDay = 86_400_000;

    // The last day that a sheet can show, 9999-12-31, less the four years by which a Mac's dates are shifted.
    private const double LastDay = 2_957_000;

    private readonly bool isPercent, isTime, isDuration;

    /// <param name="id">The format's number, which alone says what a built-in one is.</param>
    /// <param name="code">Its code, such as <c>0.0%</c>.</param>
    /// <param name="percentAsFraction">Whether 25% is 0.25.</param>
    public CellFormat(int id, string? code, bool percentAsFraction)
    {
        string letters = Literals().Replace(code ?? "", "");
        isPercent = !percentAsFraction && (code is null ? id is 9 or 10 : letters.Contains('%', StringComparison.Ordinal));
        isDuration = code is null ? id == 46 : letters.Contains('[', StringComparison.Ordinal);
        isTime = code is null
            ? id is (>= 14 and <= 22) or (>= 27 and <= 36) or (>= 45 and <= 47) or (>= 50 and <= 58)
            : letters.Any(letter => char.ToLowerInvariant(letter) is 'y' or 'm' or 'd' or 'h' or 's');
    }

    public static CellFormat General { get; } = new(0, null, true);

    public static string Date(DateTime time) => time.ToString("yyyy-MM-dd'T'HH:mm:ss.FFF", CultureInfo.InvariantCulture);

    /// <summary>A true number must never be taken for digits grouped by points, as 1.234 could be.</summary>
    public static string Unambiguous(string number) => number is [.., '.', >= '0' and <= '9', >= '0' and <= '9', _] ? number + "0" : number;

    public string Text(double number, bool countsFrom1904 = false)
    {
        if (isTime && number is >= 0 and < LastDay)
        {
            var span = TimeSpan.FromMilliseconds(Math.Round(number * MillisecondsPerDay));
            return isDuration || number < 1
                ? FormattableString.Invariant($"{(long)span.TotalHours:00}:{new DateTime(span.Ticks):mm:ss.FFF}")
                : Date((countsFrom1904 ? new DateTime(1904, 1, 1) : new DateTime(1899, 12, 30)) + span);
        }

        // Fifteen digits are all that a sheet keeps, and leave out the error of the product.
        return isPercent
            ? Unambiguous((number * 100).ToString("G15", CultureInfo.InvariantCulture)) + "%"
            : Unambiguous(number.ToString(CultureInfo.InvariantCulture));
    }

    // Quoted text, escaped and padding characters, colours, conditions and locales. [h] is an elapsed time, and stays.
    [GeneratedRegex("""("[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|General|Standard)""", RegexOptions.IgnoreCase)]
    private static partial Regex Literals();
}
