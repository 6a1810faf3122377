namespace SoftSensor.Calibration.Fitting.Logs.Rows;

/// <summary>Decides which parts of a log are held out together.</summary>
internal static class LogFolds
{
    private const int Count = LogRows.FoldCount;

    // Whole recordings are held out where none is more than this share of the log.
    private const double MaxShareOfRecording = 0.3;

    /// <summary>
    /// Deals the rows into folds of whole recordings, or else of one long stretch each, with equal counts of measured rows. Short
    /// stretches would have neighbours on both sides, from which a model could follow a drift that it cannot foretell.
    /// </summary>
    public static IEnumerable<(int Row, int Fold)> Deal(int[][] recordings, Func<int, bool> isMeasured)
    {
        int[] counts = [.. recordings.Select(rows => rows.Count(isMeasured))];
        long total = counts.Sum(), before = 0;
        if (counts.Count(count => count > 0) >= Count && counts.Max() <= MaxShareOfRecording * total)
        {
            int[] filled = new int[Count];
            return [.. recordings.Zip(counts).OrderByDescending(recording => recording.Second).SelectMany(recording =>
            {
                int fold = Array.IndexOf(filled, filled.Min());
                filled[fold] += recording.Second;
                return recording.First.Select(row => (row, fold));
            })];
        }

        int FoldAt(long place) => (int)(Math.Min(place, total - 1) * Count / Math.Max(1, total));
        return [.. recordings.SelectMany(rows => rows).Select(row => (row, FoldAt(isMeasured(row) ? before++ : before)))];
    }
}
