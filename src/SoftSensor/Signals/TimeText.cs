using System.Buffers;
using System.Globalization;

namespace SoftSensor.Signals;

/// <summary>A date, a time of day or both, as a cell or a message spells them. Reading one allocates nothing.</summary>
internal readonly record struct TimeText
{
    public const double SecondsPerDay = 86_400;
    private const double SecondsPerHour = 3600;
    private const int MaxClockLength = 32, MaxTimeLength = 64, FirstCompactDate = 1900_01_01;

    // POSIX's rule for years of two digits: 69 is 1969, and 68 is 2068.
    private const int FirstShortYearOfLastCentury = 69;

    // The starts of each month's name in English, German, French, Spanish, Italian and Dutch.
    private static readonly string[][] Months =
    [
        ["jan", "jän", "ene", "gen"], ["feb", "fév", "fev"], ["mar", "mär", "mrz", "maa", "mrt"], ["apr", "avr", "abr"],
        ["may", "mai", "mag", "mei"], ["jun", "juin", "giu"], ["jul", "juil", "lug"], ["aug", "aoû", "aou", "ago"],
        ["sep", "set"], ["oct", "okt", "ott"], ["nov"], ["dec", "dez", "déc", "dic"],
    ];

    private static readonly SearchValues<char> WordEnds = SearchValues.Create("-/., 0123456789");
    private static readonly string[] Weekdays = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

    /// <summary>A search for the range 0 to 9 would box its ends, until the runtime has optimised it.</summary>
    public static SearchValues<char> Digits { get; } = SearchValues.Create("0123456789");

    /// <summary>Days since 1970 if the day comes first, or null if there is no such date.</summary>
    public int? DayFirst { get; private init; }

    /// <summary>Days since 1970 if the month comes first. It equals <see cref="DayFirst"/> where the spelling leaves no choice.</summary>
    public int? MonthFirst { get; private init; }

    /// <summary>Whether dates of this spelling may start with the day or with the month.</summary>
    public bool IsOrderOpen { get; private init; }

    /// <summary>Seconds since midnight, less the offset of the zone if the cell gives one.</summary>
    public double Clock { get; private init; }

    /// <summary>The seconds after which a clock with no date starts again: a day, or an hour for 59:59.9.</summary>
    public double Period { get; private init; }

    public bool HasDate => DayFirst is not null || MonthFirst is not null;

    public static TimeText? Parse(ReadOnlySpan<char> cell)
    {
        // Web pages put a no-break space between the parts, and newer locales a narrow one before PM.
        if (cell.Length <= MaxTimeLength && cell.ContainsAny('\u00A0', '\u202F'))
        {
            Span<char> plain = stackalloc char[cell.Length];
            cell.Replace(plain, '\u00A0', ' ');
            plain.Replace('\u202F', ' ');
            return Parse(plain);
        }

        int colon = cell.IndexOf(':');
        if (colon < 0)
        {
            return Date(cell) ?? Compact(cell);
        }

        int start = cell[..colon].TrimEnd("0123456789").Length;
        ReadOnlySpan<char> date = cell[..start].TrimEnd("Tt_-, ");
        TimeText? day = start == 0 ? default(TimeText) : Date(date, mayBeCompact: true);
        return day is { } known && TryClock(cell[start..], known.HasDate, out double seconds, out double period)
            ? known with { Clock = seconds, Period = period }
            : null;
    }

    // A clock without colons, as in ISO 8601's basic form 20260301T100000Z. Digits alone are a number, until their column shows more.
    private static TimeText? Compact(ReadOnlySpan<char> cell)
    {
        int gap = cell.LastIndexOfAny("T_ -");
        ReadOnlySpan<char> clock = cell[(gap + 1)..];
        int digits = CountDigits(clock);
        Span<char> text = stackalloc char[MaxClockLength];
        return gap > 0 && digits is 2 or 4 or 6 && Date(cell[..gap], mayBeCompact: true) is { } day
            && text.TryWrite($"{clock[..2]}:0{clock[2..Math.Min(digits, 4)]}:0{clock[Math.Min(digits, 4)..]}", out int length)
            && TryClock(text[..length], hasDate: true, out double seconds, out double period)
            ? day with { Clock = seconds, Period = period }
            : null;
    }

    private static bool TryClock(ReadOnlySpan<char> text, bool hasDate, out double seconds, out double period)
    {
        (seconds, period) = (0, SecondsPerDay);
        int second = 0;
        if (!TakeNumber(ref text, out int hour) || !Take(ref text, ":") || !TakeNumber(ref text, out int minute))
        {
            return false;
        }

        bool hasSeconds = Take(ref text, ":") && TakeNumber(ref text, out second);
        double fraction = 0;
        if (text is ['.' or ',' or ':', >= '0' and <= '9', ..])
        {
            text = text[1..];
            int digits = CountDigits(text);
            fraction = double.Parse(text[..digits], NumberStyles.None, CultureInfo.InvariantCulture) / Math.Pow(10, digits);
            text = text[digits..];
            if (!hasSeconds && !hasDate)
            {
                (hour, minute, second, period) = (0, hour, minute, SecondsPerHour);
            }
        }

        text = text.TrimStart();
        bool afternoon = Take(ref text, "PM") || Take(ref text, "p.m.");
        if (afternoon || Take(ref text, "AM") || Take(ref text, "a.m."))
        {
            hour = (hour % 12) + (afternoon ? 12 : 0);
        }

        if (Zone(text.TrimStart()) is not { } offset || (minute > 59 && period == SecondsPerDay) || second > 60 || (hasDate && hour > 24))
        {
            return false;
        }

        seconds = (hour * SecondsPerHour) + (minute * 60.0) + second - offset + fraction;
        return double.IsFinite(seconds);
    }

    private static double? Zone(ReadOnlySpan<char> text)
    {
        _ = Take(ref text, "Z") || Take(ref text, "UTC") || Take(ref text, "GMT");
        if (text.IsEmpty)
        {
            return 0;
        }

        int sign = Take(ref text, "+") ? 1 : Take(ref text, "-") ? -1 : 0;
        bool joined = CountDigits(text) == 4;
        if (sign == 0 || !TakeNumber(ref text, out int hours))
        {
            return null;
        }

        int minutes = 0;
        if (joined)
        {
            (hours, minutes) = Math.DivRem(hours, 100);
        }
        else if (Take(ref text, ":") && !TakeNumber(ref text, out minutes))
        {
            return null;
        }

        // Go's and InfluxDB's times repeat the zone by name.
        return text.IsEmpty || text[0] == ' ' ? sign * ((hours * SecondsPerHour) + (minutes * 60.0)) : null;
    }

    private static TimeText? Date(ReadOnlySpan<char> text, bool mayBeCompact = false)
    {
        if (mayBeCompact && text.Length == "yyyyMMdd".Length && int.TryParse(text, NumberStyles.None, null, out int compact))
        {
            int? days = compact >= FirstCompactDate ? Days(compact / 10_000, compact / 100 % 100, compact % 100) : null;
            return days is null ? null : new TimeText { DayFirst = days, MonthFirst = days };
        }

        Span<int> numbers = stackalloc int[3];
        (int count, int month, bool yearFirst, bool dotted) = (0, 0, false, text.Contains('.'));
        while (!(text = text.TrimStart("-/., ")).IsEmpty)
        {
            int digits = CountDigits(text);
            if (digits is > 0 and <= 4 && count < numbers.Length)
            {
                yearFirst |= count == 0 && digits == 4;
                TakeNumber(ref text, out numbers[count++]);
                continue;
            }

            int letters = text.IndexOfAny(WordEnds) is >= 0 and int end ? end : text.Length;
            int named = MonthOf(text[..letters]);
            if (named == 0 && !StartsWithAny(text[..letters], Weekdays))
            {
                return null;
            }

            month = named > 0 ? named : month;
            text = text[letters..];
        }

        // 0001-01-01 is how .NET and OPC UA spell a time that was never set.
        if (count != (month > 0 ? 2 : 3) || (yearFirst && numbers[0] < 100))
        {
            return null;
        }

        int? first = month > 0 ? (yearFirst ? Days(numbers[0], month, numbers[1]) : Days(numbers[1], month, numbers[0]))
            : yearFirst ? Days(numbers[0], numbers[1], numbers[2])
            : Days(numbers[2], numbers[1], numbers[0]);

        // No country writes the month first with points between.
        bool isOpen = month == 0 && !yearFirst && !dotted;
        int? second = isOpen ? Days(numbers[2], numbers[0], numbers[1]) : first;
        return first is null && second is null ? null : new TimeText { DayFirst = first, MonthFirst = second, IsOrderOpen = isOpen };
    }

    private static int? Days(int year, int month, int day)
    {
        year += year >= 100 ? 0 : year >= FirstShortYearOfLastCentury ? 1900 : 2000;
        return month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateOnly(year, month, day).DayNumber - DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber
            : null;
    }

    private static int MonthOf(ReadOnlySpan<char> word)
    {
        for (int month = 0; month < Months.Length; month++)
        {
            if (StartsWithAny(word, Months[month]))
            {
                return month + 1;
            }
        }

        return 0;
    }

    private static bool StartsWithAny(ReadOnlySpan<char> word, string[] starts)
    {
        foreach (string start in starts)
        {
            if (word.StartsWith(start, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }

    private static int CountDigits(ReadOnlySpan<char> text) =>
        text.IndexOfAnyExcept(Digits) is >= 0 and int end ? end : text.Length;

    private static bool TakeNumber(ref ReadOnlySpan<char> text, out int number)
    {
        int digits = CountDigits(text);
        bool found = int.TryParse(text[..digits], NumberStyles.None, CultureInfo.InvariantCulture, out number);
        text = text[digits..];
        return found;
    }

    private static bool Take(ref ReadOnlySpan<char> text, string expected)
    {
        bool found = text.StartsWith(expected, StringComparison.OrdinalIgnoreCase);
        text = found ? text[expected.Length..] : text;
        return found;
    }
}
