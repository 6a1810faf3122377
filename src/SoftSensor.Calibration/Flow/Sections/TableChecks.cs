using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Flow.Sections;

/// <summary>What the tables of profiles and of sections must satisfy.</summary>
internal static class TableChecks
{
    public static double[] CompleteColumn(this Table table, string name)
    {
        double[] values = table.Column(name).ToNumbers();
        table.RequireOfEachRow(name, row => !double.IsNaN(values[row]), "a number is missing");
        return values;
    }

    public static void RequireRising(this Table table, string name, double[] radii) => table.RequireOfEachRow(
        name,
        row => radii[row] is >= 0 and <= 1 && (row == 0 || radii[row] > radii[row - 1]),
        "radii must rise from row to row, between 0 at the axis and 1 at the wall");

    public static void RequireOfEachRow(this Table table, string column, Func<int, bool> holds, string rule)
    {
        if (Enumerable.Range(0, table.RowCount).FirstOrDefault(row => !holds(row), -1) is >= 0 and int wrong)
        {
            throw new InvalidInputException($"{table.Source} line {table.LineOf(wrong)}, column '{column}': {rule}.");
        }
    }
}
