using System.Diagnostics;

namespace SoftSensor.Benchmarks.Comparison;

/// <summary>Wall times in nanoseconds.</summary>
internal static class Timing
{
    // Long enough for the JIT to have recompiled whatever is hot.
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Window = TimeSpan.FromSeconds(0.7);

    public static double Once(Action action)
    {
        long start = Stopwatch.GetTimestamp();
        action();
        return (Stopwatch.GetTimestamp() - start) * 1e9 / Stopwatch.Frequency;
    }

    /// <summary>The median of many runs, as the peers take it too.</summary>
    public static double Median(Action action)
    {
        Repeat(action, WarmUp);
        List<double> times = Repeat(action, Window);
        times.Sort();
        return times[times.Count / 2];
    }

    private static List<double> Repeat(Action action, TimeSpan duration)
    {
        List<double> times = [];
        for (long start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start) < duration;)
        {
            times.Add(Once(action));
        }

        return times;
    }
}
