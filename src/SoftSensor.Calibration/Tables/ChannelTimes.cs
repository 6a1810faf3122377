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

    /// <summary>Some columns, and the times that stand beside the other channels if one channel's are among them.</summary>
    public static int[] Including(int[] kept, DataRows rows) => kept.Length == rows.Headings.All.Count ? kept
        : [.. kept.Where(column => Advances(column, rows)).Take(MaxClocksTried).SelectMany(time => Beside(time, rows)).Union(kept).Order()];

    /// <summary>
    /// The columns that count on as this one does, with channels between them, and that are named as it is but for the names of
    /// those channels. It is among them itself.
    /// </summary>
    public static int[] Beside(int time, DataRows rows)
    {
        string own = Stem(time, rows.Headings.All);
        int[] alike = [.. Enumerable.Range(0, rows.Layout.Headings.Length).Where(column => Stem(column, rows.Headings.All) == own
            && (own.Length > 0 || rows.Layout.Kinds.IsTime(column)) && Advances(column, rows))];
        return alike.Contains(time) && alike.Zip(alike.Skip(1)).All(pair => pair.Second > pair.First + 1) ? alike : [time];
    }

    /// <summary>Whether a column's numbers or times nearly always go one way.</summary>
    public static bool Advances(int column, DataRows rows)
    {
        double[] times = [.. rows.Sample.Select(row => Rough(row[column])).OfType<double>()];
        int[] signs = [.. times.Zip(times.Skip(1), (time, next) => next.CompareTo(time)).Where(sign => sign != 0)];
        return signs.Length > 0 && signs.Length - Math.Abs(signs.Sum()) <= (signs.Length >= StepsPerTurn ? 2 : 0);

        static double? Rough(string cell) => CellText.Parse(cell, '.') ?? CellText.Parse(cell, ',')
            ?? (TimeText.Parse(cell) is { } time ? ((time.DayFirst ?? time.MonthFirst ?? 0) * TimeText.SecondsPerDay) + time.Clock : null);
    }

    private static string Stem(int column, IReadOnlyList<Heading> all)
    {
        IEnumerable<string> Words(int at) => Word().Matches(UnitText.Split(all.ElementAtOrDefault(at)?.Name ?? "").Name)
            .Select(word => word.Value.ToUpperInvariant());
        return string.Join(' ', Words(column).Except(Words(column - 1)).Except(Words(column + 1)));
    }

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{Lu}+|\p{Lo}+")]
    private static partial Regex Word();
}
