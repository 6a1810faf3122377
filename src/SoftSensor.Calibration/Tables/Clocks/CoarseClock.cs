using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Tables.Clocks;

/// <summary>Spreads the rows that share a tick of a coarse clock evenly over it, as a sensor does with live readings.</summary>
internal static class CoarseClock
{
    // On a finer clock, a time that comes twice is a mishap.
    private const double LeastShareOfTicks = 0.2;

    // A clock ticks evenly, within this share of a tick, whereas the times of a day's tests are far apart and uneven.
    private const double Jitter = 0.1, LeastShareWhole = 0.75;
    private const int LeastTicks = 3;

    // A tick with more than this many times the usual rows is a clock that has stopped.
    private const int MaxOverUsual = 2;

    public static string Describe(string source) =>
        $"{source} has several readings at each tick of its clock. They were spread evenly over the tick. "
        + "Give TableOptions.TrustClock to use the times as they are.";

    /// <summary>Finer times, or null if the clock is not coarse.</summary>
    /// <param name="times">In the order of the rows.</param>
    /// <param name="moves">Whether a signal takes two values among some rows. Others are copies, or the parts of one reading.</param>
    /// <param name="longestTick">In seconds.</param>
    public static double[]? Spread(double[] times, Func<int, int, bool> moves, double longestTick)
    {
        if (!Repeats(times).Any())
        {
            return null;
        }

        int[] starts = [.. Enumerable.Range(0, times.Length + 1).Where(at => at == 0 || at == times.Length || times[at] != times[at - 1])];
        int[] ticks = [.. Enumerable.Range(0, starts.Length - 1)], shared = Array.FindAll(ticks, tick => Count(tick) > 1);
        double least = Math.Max(LeastTicks, LeastShareOfTicks * ticks.Length);
        if (shared.Length < least || shared.Count(tick => moves(starts[tick], starts[tick + 1])) < Math.Max(LeastTicks, least / 2))
        {
            return null;
        }

        double length = Order.Median(ticks[..^1].Select(Until)), usual = Order.Median(ticks.Select(tick => (double)Count(tick)));
        if (!(length > 0 && length <= longestTick) || ticks[..^1].Count(IsWhole) < LeastShareWhole * (ticks.Length - 1))
        {
            return null;
        }

        double[] spread = [.. times];
        foreach (int tick in ticks.Where(tick => Count(tick) <= (MaxOverUsual * usual) + 1))
        {
            // A recording starts and ends within a tick, which then has only some of its rows.
            bool opens = tick == 0 || !IsWhole(tick - 1), closes = tick == ticks.Length - 1 || !IsWhole(tick);
            double span = closes ? length : Math.Min(length, Until(tick)), step = span / Math.Max(Count(tick), opens || closes ? usual : 0);
            double first = times[starts[tick]] + (opens && !closes ? span - (Count(tick) * step) : 0);
            for (int at = 0; at < Count(tick); at++)
            {
                spread[starts[tick] + at] = first + (at * step);
            }
        }

        return spread;

        int Count(int tick) => starts[tick + 1] - starts[tick];

        double Until(int tick) => times[starts[tick + 1]] - times[starts[tick]];

        bool IsWhole(int tick) => Math.Abs(Until(tick) - length) < Jitter * length;
    }

    /// <summary>Whether some of a signal's cells hold two different numbers.</summary>
    public static bool Differ(IEnumerable<double> values) => values.Where(double.IsFinite).Distinct().Skip(1).Any();

    /// <summary>Each time that is the same as the one before.</summary>
    public static IEnumerable<double> Repeats(double[] times) => times.Where((time, at) => at > 0 && time == times[at - 1]);
}
