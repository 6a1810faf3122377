namespace SoftSensor.Calibration.Fitting.Logs.Rows;

/// <summary>With many inputs that are each blank now and then, few rows would be whole. So short blanks are filled in.</summary>
internal static class ShortBlanks
{
    /// <summary>Fewer blanks than this are mishaps, and no habit of the input's.</summary>
    public const int LeastCount = 3;

    private const int MaxRows = 3;

    /// <summary>Fills a column's short blanks in place: a number's along a straight line, and a text's with its last level.</summary>
    public static double[] Fill(double[] column, bool isText, int[][] recordings, double[] seconds)
    {
        ArraySegment<int>[] blanks = [.. recordings.SelectMany(rows =>
        {
            IEnumerable<int> places = Enumerable.Range(0, rows.Length).Where(place => !double.IsNaN(column[rows[place]]));
            return places.Zip(places.Skip(1)).Where(ends => ends.Second - ends.First - 1 is > 0 and <= MaxRows)
                .Select(ends => new ArraySegment<int>(rows, ends.First, ends.Second - ends.First + 1));
        })];
        foreach (ArraySegment<int> rows in blanks.Length < LeastCount ? [] : blanks)
        {
            double length = seconds[rows[^1]] - seconds[rows[0]];
            foreach (int row in rows[1..^1])
            {
                double share = isText || length == 0 ? 0 : (seconds[row] - seconds[rows[0]]) / length;
                column[row] = double.Lerp(column[rows[0]], column[rows[^1]], share);
            }
        }

        return column;
    }
}
