namespace SoftSensor.Calibration.Tables.Clocks;

/// <summary>How the rows of a recording follow each other in time.</summary>
internal static class RowOrder
{
    // Two machines that report at random change places in half of the rows.
    private const double LeastShareOfTurns = 1.0 / 3;

    /// <summary>Historians often export the newest row first.</summary>
    public static bool IsNewestFirst(double[] times)
    {
        (int rises, double last) = (0, double.NaN);
        foreach (double time in times)
        {
            (rises, last) = (rises + (time > last ? 1 : time < last ? -1 : 0), double.IsNaN(time) ? last : time);
        }

        return rises < 0;
    }

    /// <summary>Whether a few labels, in the order of time, take turns as the names of machines in one log do.</summary>
    public static bool TakeTurns(IReadOnlyList<string> labels) => labels.Distinct().Count() is > 1 and int count
        && count <= labels.Count * LeastShareOfTurns
        && labels.Zip(labels.Skip(1)).Count(pair => pair.First != pair.Second) >= labels.Count * LeastShareOfTurns;

    /// <summary>Drops a lone row that is out of order, and starts a new recording where the clock starts again.</summary>
    public static IEnumerable<int[]> Recordings(IEnumerable<int> rows, double[] seconds, List<int> dropped)
    {
        dropped.AddRange(rows.Where(row => !double.IsFinite(seconds[row])));
        int[] run = [.. rows.Where(row => double.IsFinite(seconds[row]))];
        List<int> recording = [];
        foreach ((int place, int row) in run.Index())
        {
            bool goesBack = recording.Count > 0 && seconds[row] < seconds[recording[^1]];
            if (goesBack && (place + 1 == run.Length || seconds[run[place + 1]] >= seconds[recording[^1]]))
            {
                dropped.Add(row);
                continue;
            }

            if (goesBack)
            {
                yield return [.. recording];
                recording.Clear();
            }

            recording.Add(row);
        }

        if (recording.Count > 0)
        {
            yield return [.. recording];
        }
    }
}
