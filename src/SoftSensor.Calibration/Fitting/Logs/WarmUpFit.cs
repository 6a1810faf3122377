using SoftSensor.Memory;

namespace SoftSensor.Calibration.Fitting.Logs;

/// <summary>Measures what a start costs, by starting the model afresh all along a log and comparing it with one that ran through.</summary>
internal static class WarmUpFit
{
    private const int Starts = 48, MaxRows = 60_000;

    // A start is over once what it costs is this share of the model's own error, and so adds an eighth to it.
    private const double ToleratedShare = 0.5;

    // Or this share of the output's spread, however exact the model is.
    private const double Negligible = 0.01;

    public static WarmUp Of(LagChain chain, Dynamics dynamics, double error, (double Steps, float[] Point)[] path)
    {
        double[] through = new double[path.Length];
        var runner = new MemoryRunner(chain, [dynamics]);
        for (int place = 0; place < path.Length; place++)
        {
            Move(runner, path[place].Steps, path[place].Point, through.AsSpan(place, 1));
        }

        double longest = 4 * (chain.Lengths[^1] + dynamics.Lags[^1] + dynamics.DeadSteps);
        double[] squares = new double[Math.ILogB(longest) + 2], counts = new double[squares.Length], value = [0];
        foreach (int start in Enumerable.Range(1, Starts).Select(turn => (int)((long)turn * path.Length / (Starts + 1))))
        {
            double age = 0;
            int end = Math.Min(path.Length, start + (MaxRows / 8));
            for (int place = start; place < end && age < longest; age += path[Math.Min(++place, path.Length - 1)].Steps)
            {
                Move(runner, place == start ? double.PositiveInfinity : path[place].Steps, path[place].Point, value);
                int nearest = (int)Math.Round(Math.Log2(age + 1));
                squares[nearest] += Math.Pow(value[0] - through[place], 2);
                counts[nearest]++;
            }
        }

        double tolerated = Math.Max(ToleratedShare * error, Negligible);
        double[] errors = [.. squares.Zip(counts, (sum, count) => Math.Sqrt(sum / Math.Max(1, count)))];
        for (int age = errors.Length - 2; age >= 0; age--)
        {
            errors[age] = Math.Max(errors[age], errors[age + 1]);
        }

        return new WarmUp([.. errors.TakeWhile(ofAge => ofAge > tolerated / 4)], tolerated);
    }

    /// <summary>The first rows of a log, each with the steps since the one before.</summary>
    public static (double Steps, float[] Point)[] Path(LogRows log, double stepSeconds, Func<int, float[]> pointOf) =>
    [
        .. log.Recordings.OrderByDescending(rows => rows.Length).SelectMany(rows => rows.Select((row, place) => (
            place == 0 ? double.PositiveInfinity : (log.SecondsAt(row) - log.SecondsAt(rows[place - 1])) / stepSeconds,
            pointOf(row)))).Take(MaxRows),
    ];

    private static void Move(MemoryRunner runner, double steps, float[] point, Span<double> value)
    {
        if (double.IsInfinity(steps))
        {
            runner.Settle(point, value);
        }
        else
        {
            runner.Advance(steps, point, value);
        }
    }
}
