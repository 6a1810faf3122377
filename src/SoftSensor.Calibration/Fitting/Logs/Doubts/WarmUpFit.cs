using SoftSensor.Calibration.Fitting.Logs.Lagged;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Memory;

namespace SoftSensor.Calibration.Fitting.Logs.Doubts;

/// <summary>Measures what a start costs, by starting the model afresh all along a log and comparing it with one that ran through.</summary>
internal static class WarmUpFit
{
    private const int Starts = 32, MaxRowsOfStart = 8000, MaxAges = 32;

    // Only ages that most starts reach can be judged, since those that go on longest are all early in their recordings.
    private const double ShareCutShort = 0.25;

    // A start is over once what it costs is this share of the model's own error, and so adds a quarter to the interval.
    private const double ToleratedShare = 0.75;

    // Or this share of the output's spread, however exact the model is.
    private const double Negligible = 0.01;

    // A start is followed no further once it has been this much smaller than that for as long again as it took to get there.
    private const double Forgotten = 0.1, LeastRowsForgotten = 16;

    public static WarmUp Of(Blend blend, double error, LogPath path)
    {
        double[] through = [.. path.Run(blend)];
        double forgotten = Forgotten * Math.Max(ToleratedShare * error, Negligible);
        List<(int Age, double Square)>[] starts =
            Cores.Map(Starts, turn => Follow(blend, path, through, (int)((turn + 1L) * path.Count / (Starts + 1)), forgotten));
        int oldest = starts.Select(start => start[^1].Age).Order().ElementAt((int)(ShareCutShort * Starts));
        double[] costs = [.. Enumerable.Range(0, oldest + 1).Select(age => Math.Sqrt(
            starts.SelectMany(start => start.Where(one => one.Age == age)).Select(one => one.Square).DefaultIfEmpty().Average()))];
        for (int age = costs.Length - 2; age >= 0; age--)
        {
            costs[age] = Math.Max(costs[age], costs[age + 1]);
        }

        // What is left at the greatest age that the log shows is not known to fade, so waiting for it would never end.
        double lasting = costs[^1] > forgotten ? costs[^1] : 0;
        double tolerated = Math.Max(ToleratedShare * double.Hypot(error, lasting), Negligible);
        IEnumerable<double> fading = costs.Select(cost => Math.Sqrt((cost * cost) - (lasting * lasting)));
        return new WarmUp([.. fading.TakeWhile(cost => cost > tolerated / 4)], tolerated, lasting);
    }

    /// <summary>One start's mean squared cost around the ages 0, 1, 3, 7 and so on, for as long as its recording lasts.</summary>
    private static List<(int Age, double Square)> Follow(Blend blend, LogPath path, double[] through, int start, double forgotten)
    {
        (double[] squares, int[] counts, double age, int mattered) = (new double[MaxAges], new int[MaxAges], 0, 0);
        using IEnumerator<double> values = path.Run(blend, start).GetEnumerator();
        for (int row = 0; row < Math.Min(MaxRowsOfStart, path.Count - start) && age < 1L << (MaxAges - 1); row++)
        {
            bool isFollowed = row < (2 * mattered) + LeastRowsForgotten + blend.Parts.Select(part => part.DeadSteps).DefaultIfEmpty().Max();
            double cost = isFollowed && values.MoveNext() ? values.Current - through[start + row] : 0;
            int nearest = (int)Math.Round(Math.Log2(age + 1));
            (squares[nearest], counts[nearest]) = (squares[nearest] + (cost * cost), counts[nearest] + 1);
            mattered = Math.Abs(cost) > forgotten ? row : mattered;
            age += path.Steps[Math.Min(start + row + 1, path.Count - 1)];
        }

        return [.. Enumerable.Range(0, MaxAges).Where(at => counts[at] > 0).Select(at => (at, squares[at] / counts[at]))];
    }
}
