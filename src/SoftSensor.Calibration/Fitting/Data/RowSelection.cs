namespace SoftSensor.Calibration.Fitting.Data;

/// <summary>Applies <see cref="FitOptions.Where"/> and <see cref="FitOptions.Exclude"/>.</summary>
internal static class RowSelection
{
    private const int RowsListed = 12;

    // The last digits of a number that a spreadsheet worked out do not decide a comparison.
    private const double Rounding = 1e-9;

    /// <summary>The rows that are wanted, counted from 0.</summary>
    public static int[] Of(TableStack tables, FitOptions options)
    {
        foreach (int row in options.Exclude)
        {
            Require.That(
                row >= 1 && row <= tables.RowCount,
                $"FitOptions.Exclude takes rows from 1 to {tables.RowCount}, not {row}. Row 1 is the first row of data.");
        }

        int[] rows = [.. Enumerable.Range(0, tables.RowCount).Except(options.Exclude.Select(row => row - 1))];

        // A sensor does not check a condition whose value it is not given, so neither does a refit on what it recorded.
        return options.Where.Aggregate(rows, (kept, condition) => Meeting(tables, condition, kept, options.Former is not null));
    }

    /// <summary>"row 3" or "rows 3, 17", counted from 1, cut short if there are many.</summary>
    public static string Describe(IReadOnlyList<int> rows) =>
        (rows.Count == 1 ? "row " : "rows ") +
        string.Join(", ", rows.Take(RowsListed).Select(row => row + 1)) +
        (rows.Count > RowsListed ? $" and {rows.Count - RowsListed} more" : "");

    /// <summary>Every number, with runs shortened, as in "3, 20-25".</summary>
    public static string Ranges(IEnumerable<int> numbers) => string.Join(", ", numbers.Distinct().Order().Index()
        .GroupBy(number => number.Item - number.Index, number => number.Item)
        .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}-{run.Last()}"));

    private static int[] Meeting(TableStack tables, Condition condition, int[] rows, bool keepsBlanks)
    {
        string none = $"No row of {tables.Source} meets FitOptions.Where {condition}.";
        if (condition.Text is not null)
        {
            string[] texts = tables.Texts(condition.Column);
            int[] alike = [.. rows.Where(row => texts[row].Length > 0 ? condition.IsMetBy(texts[row]) : keepsBlanks)];
            Require.That(alike.Length > 0, $"{none} Give a cell's text, a number with a decimal point, or LOW..HIGH.");
            return alike;
        }

        double[] values = tables.Numbers(condition.Column);
        double slack = Rounding * Math.Max(Math.Abs(condition.Value), Math.Abs(condition.High));
        int[] within = [.. rows.Where(row => condition.IsMetBy(values[row], slack) || (keepsBlanks && double.IsNaN(values[row])))];
        if (within.Length > 0)
        {
            return within;
        }

        double nearest = rows.Select(row => values[row]).Where(double.IsFinite).DefaultIfEmpty(double.NaN)
            .MinBy(value => Math.Abs(value - condition.Value));
        throw new InvalidInputException(
            $"{none} The nearest value is {Figures.Round(nearest, 6)}; a range is written {condition.Column}=LOW..HIGH.");
    }
}
