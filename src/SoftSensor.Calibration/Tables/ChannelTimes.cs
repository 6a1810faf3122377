using System.Text.RegularExpressions;
using SoftSensor.Signals;

namespace SoftSensor.Calibration.Tables;

/// <summary>Finds, in a file's first rows, the columns of times that a logger writes beside each of its channels.</summary>
internal static partial class ChannelTimes
{
    // Counters and ramps advance too, and a wide table has many.
    private const int MaxClocksTried = 8;

    // Midnight, or the end of summer time, may turn a clock back once in so many steps.
    private const int StepsPerTurn = 5;

    // Channels start together within this share of the time that the first rows cover.
    private const double NearStart = 0.1;

    /// <summary>Some columns, and the times that stand beside the other channels if one channel's are among them.</summary>
    public static int[] Including(int[] kept, DataRows rows) => kept.Length == rows.Headings.All.Count ? kept
        : [.. kept.Where(column => Advances(column, rows)).Take(MaxClocksTried).SelectMany(time => Beside(time, rows)).Union(kept).Order()];

    /// <summary>
    /// The columns that count on as this one does, with channels between them, and that are named as it is but for the names of
    /// those channels. It is among them itself.
    /// </summary>
    public static int[] Beside(int time, DataRows rows)
    {
        IReadOnlyList<Heading> all = rows.Headings.All;
        (string stem, double[] own) = (Stem(time, all), Rough(time, rows));
        bool IsNamedAlike(int column) => Stem(column, all) == stem && (stem.Length > 0 || HasDates(column, rows));

        // Such as t_n and t_M, but not time and time_on. Nor dates: a sample has one when it is taken and another when it is reported.
        bool StartsAlike(int column) => Words(time, all).ToArray() is [var word, _, ..] && word == Words(column, all).FirstOrDefault()
            && RowText.NamesTime(word) && !HasDates(column, rows) && Unit(column, rows) == Unit(time, rows)
            && own is [double start, .., double end] && Math.Abs(Rough(column, rows).FirstOrDefault() - start) <= NearStart * (end - start);

        // A lone letter may as well be that of a temperature which rises.
        bool IsOfTime(int column) => Unit(column, rows) is { } unit ? SignalTime.SecondsPerUnit(unit) is not null || HasDates(column, rows)
            : Words(column, all).FirstOrDefault()?.Length != 1 || (IsNamedAlike(column) && Words(column, all).Count() > 1);
        int[] alike = [.. Enumerable.Range(0, rows.Layout.Headings.Length).Where(column =>
            column == time || ((IsNamedAlike(column) || StartsAlike(column)) && IsOfTime(column) && Advances(column, rows)))];
        return alike.Contains(time) && Advances(time, rows) && alike.Zip(alike.Skip(1)).All(pair => pair.Second > pair.First + 1)
            ? alike
            : [time];
    }

    /// <summary>Whether a column could be a second clock like this one, though its name does not show that.</summary>
    public static bool MayBeLike(int column, int time, DataRows rows) => HasDates(column, rows) == HasDates(time, rows)
        && (HasDates(time, rows) || Stem(column, rows.Headings.All) == Stem(time, rows.Headings.All)
            || RowText.NamesTime(rows.Headings.All[column].Name)
            || (Unit(time, rows) is { } unit && unit == Unit(column, rows)))
        && Advances(column, rows);

    private static string? Unit(int column, DataRows rows) =>
        rows.Headings.All[column].UnitFor(rows.Headings.All[column].Name) ?? CellUnit.Of(rows.FirstCells(column));

    private static bool HasDates(int column, DataRows rows) => CellText.IsTime(rows.FirstCells(column).FirstOrDefault());

    private static bool Advances(int column, DataRows rows)
    {
        double[] times = Rough(column, rows);
        int[] signs = [.. times.Zip(times.Skip(1), (time, next) => next.CompareTo(time)).Where(sign => sign != 0)];
        return signs.Length > 0 && signs.Length - Math.Abs(signs.Sum()) <= (signs.Length >= StepsPerTurn ? 2 : 0);
    }

    /// <summary>A column's first numbers or times, well enough to tell their order.</summary>
    private static double[] Rough(int column, DataRows rows)
    {
        string? unit = Unit(column, rows);
        double? Seconds(string cell) => rows.Rules.Likely(cell, unit)
            ?? (TimeText.Parse(cell) is { } time ? ((time.DayFirst ?? time.MonthFirst ?? 0) * TimeText.SecondsPerDay) + time.Clock : null);
        return [.. rows.FirstCells(column).Select(Seconds).OfType<double>()];
    }

    private static string Stem(int column, IReadOnlyList<Heading> all) =>
        string.Join(' ', Words(column, all).Except(Words(column - 1, all)).Except(Words(column + 1, all)));

    private static IEnumerable<string> Words(int column, IReadOnlyList<Heading> all) =>
        Word().Matches(UnitText.Split(all.ElementAtOrDefault(column)?.Name ?? "").Name).Select(word => word.Value.ToUpperInvariant());

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{Lu}+|\p{Lo}+")]
    private static partial Regex Word();
}
