using System.Globalization;
using SoftSensor.Calibration.Reports;
using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Fitting;

/// <summary>Applies --where and --exclude.</summary>
internal static class RowSelection
{
    private const int RowsListed = 12;
    private const double Rounding = 1e-9;

    /// <summary>The rows that are wanted, counted from 0.</summary>
    public static int[] Of(Table table, FitOptions options)
    {
        bool[] excluded = new bool[table.RowCount];
        foreach ((int first, int last) in options.Exclude.Select(text => RowRange(table, text)))
        {
            excluded.AsSpan((first - 1)..last).Fill(true);
        }

        int[] rows = [.. Enumerable.Range(0, table.RowCount).Where(row => !excluded[row])];
        foreach (string condition in options.Where)
        {
            rows = Meeting(table, condition, rows);
        }

        return rows;
    }

    /// <summary>"row 3" or "rows 3, 17", counted from 1, cut short if there are many.</summary>
    public static string Describe(IReadOnlyList<int> rows) =>
        $"{(rows.Count == 1 ? "row" : "rows")} {string.Join(", ", rows.Take(RowsListed).Select(row => row + 1))}{(rows.Count > RowsListed ? $" and {rows.Count - RowsListed} more" : "")}";

    private static (int First, int Last) RowRange(Table table, string text)
    {
        int[] ends = [.. text.Split('-').Select(end => int.TryParse(end, CultureInfo.InvariantCulture, out int row) ? row : 0)];
        return ends.Length <= 2 && ends[0] >= 1 && ends[0] <= ends[^1] && ends[^1] <= table.RowCount
            ? (ends[0], ends[^1])
            : throw new InvalidInputException($"--exclude takes rows from 1 to {table.RowCount}, such as 17 or 20-25, not '{text}'. Row 1 is the first row of data.");
    }

    private static int[] Meeting(Table table, string condition, int[] rows)
    {
        if (condition.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, { Length: > 0 } wanted])
        {
            throw new InvalidInputException($"--where takes COLUMN=VALUE or COLUMN=LOW..HIGH, not '{condition}'.");
        }

        TableColumn column = table.Column(name);
        double[] ends = [.. wanted.Split("..", 2).Select(end => double.TryParse(end, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : double.NaN)];
        if (!ends.All(double.IsFinite))
        {
            int[] alike = [.. rows.Where(row => column.Text(row).Trim().Equals(wanted, StringComparison.OrdinalIgnoreCase))];
            return alike.Length > 0 ? alike : throw new InvalidInputException($"No row of {table.Source} meets --where {condition}. Give a cell's text, a number with a decimal point, or LOW..HIGH.");
        }

        double[] values = column.ToNumbers();
        double slack = Rounding * ends.Max(Math.Abs);
        int[] within = [.. rows.Where(row => values[row] >= ends[0] - slack && values[row] <= ends[^1] + slack)];
        double nearest = rows.Select(row => values[row]).Where(double.IsFinite).DefaultIfEmpty(double.NaN).MinBy(value => Math.Abs(value - ends[0]));
        return within.Length > 0 ? within : throw new InvalidInputException(
            $"No row of {table.Source} meets --where {condition}. The nearest value is {Figures.Round(nearest, 6)}; a range is written {name}=LOW..HIGH.");
    }
}
