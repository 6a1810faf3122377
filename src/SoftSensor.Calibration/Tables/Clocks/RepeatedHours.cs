using System.Globalization;
using System.Text.RegularExpressions;
using SoftSensor.Signals;

namespace SoftSensor.Calibration.Tables.Clocks;

/// <summary>The hours that a local clock went through twice, as summer time ended. All later times are counted on from them.</summary>
internal sealed partial class RepeatedHours
{
    public const double Hour = 3600;

    // With the hour put back, the step into the second pass is at most this many of the step before it.
    private const double MaxSteps = 3;

    private readonly List<double> starts = [];

    public bool Any => starts.Count > 0;

    /// <summary>Whether the rows were sorted by their local times, so that those of the two passes take turns.</summary>
    public bool AreShuffled { get; private set; }

    /// <summary>The unfolded times at which the clock on the wall was put back.</summary>
    public IEnumerable<double> PutBackAt => starts.Order().Select((start, earlier) => start + ((earlier + 1) * Hour));

    /// <summary>Whether a cell's time is a date with no zone, and no count from 1970.</summary>
    public static bool IsLocal(string cell, double seconds) => seconds > SignalTime.MinEpochSeconds && !ZoneOrEpoch().IsMatch(cell);

    public string Describe(string source) =>
        $"{source} has the hour from {string.Join(" and from ", starts.Select(Spell))} twice, as when summer time ends. "
        + "An hour was added to all times from the repeat onwards, but periods keep the times as written. "
        + "Give TableOptions.TrustClock to use the times as they are.";

    public bool Contains(double time) => starts.Exists(start => time >= start && time < start + Hour);

    /// <summary>Finds the repeated hours in one signal's times, which are in the order that they were logged.</summary>
    public void Observe(double[] times)
    {
        IEnumerable<double> twice = CoarseClock.Repeats(times);
        var hours = twice.CountBy(time => Math.Floor(time / Hour) * Hour).ToDictionary();
        foreach ((double hour, int count) in hours)
        {
            // Every time of that hour comes twice, and no other near it does.
            bool isShuffled = count > 1 && IsAutumnNight(hour) && !hours.ContainsKey(hour - Hour) && !hours.ContainsKey(hour + Hour)
                && times.Count(time => time >= hour && time < hour + Hour) == 2 * count && times.Length > 2 * count;
            starts.AddRange(isShuffled && !starts.Contains(hour) ? [hour] : []);
            AreShuffled |= isShuffled;
        }

        Func<double, double> next = Follow();
        Array.ForEach(times, time => next(time));
    }

    /// <summary>The same times on a clock that was never put back.</summary>
    public double[] Unfold(double[] times) => Any ? Array.ConvertAll(times, Follow().Invoke) : times;

    /// <summary>How far an unfolded time is ahead of the clock on the wall.</summary>
    public double Lead(double unfolded) => Any ? Hour * Passed(unfolded) : 0;

    /// <summary>Finds and unfolds in one go, for times that come one by one.</summary>
    public Func<double, double> Follow()
    {
        (double last, double step, double passed) = (double.NaN, double.NaN, double.NaN);
        return time =>
        {
            if (time <= last && StartOfRepeat(last, time, step) is { } repeated)
            {
                passed = repeated;
                starts.AddRange(starts.Contains(repeated) ? [] : [repeated]);
            }

            bool isAgain = AreShuffled && time == last;
            (step, passed) = (time > last ? time - last : step, time < passed ? double.NaN : passed);
            last = double.IsNaN(time) ? last : time;
            double unfolded = time;
            foreach (double start in starts)
            {
                unfolded += time >= start + Hour || start == passed || (isAgain && time >= start) ? Hour : 0;
            }

            return unfolded;
        };
    }

    private static DateTime Date(double seconds) => DateTime.UnixEpoch.AddSeconds(seconds);

    private static string Spell(double seconds) => Date(seconds).ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);

    // Every country that has summer time ends it at night, in the autumn of its hemisphere.
    private static bool IsAutumnNight(double seconds) => seconds is > SignalTime.MinEpochSeconds and < SignalTime.FarFuture
        && Date(seconds) is { Hour: <= 3 or 23, Month: (>= 2 and <= 4) or (>= 9 and <= 11) };

    [GeneratedRegex(@":\d\d[\d.,]*\s*(Z|UTC|GMT|[+-]\d\d)|^1\d{9}(\d{3})*([.,]\d*)?$", RegexOptions.ExplicitCapture)]
    private static partial Regex ZoneOrEpoch();

    private int Passed(double unfolded) => PutBackAt.Count(time => unfolded >= time);

    private double? StartOfRepeat(double last, double time, double step)
    {
        // A log of means may stamp each with the end of its period, so that the first pass ends on the full hour.
        double hour = Math.Floor(time / Hour) * Hour, start = last < hour + Hour ? hour : time;
        bool goesOn = time == last ? step == Hour
            : time + Hour - last <= MaxSteps * step || last - time > Hour / 2 || starts.Contains(start);
        return goesOn && last < start + Hour && last <= hour + Hour && IsAutumnNight(start) ? start : null;
    }
}
