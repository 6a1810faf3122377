using System.Globalization;
using System.Text;
using SoftSensor.Calibration.Aligning;
using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Tests.Aligning;

/// <summary>Writes and reads the files of a simulated plant, whose inputs are a and b and whose output is y.</summary>
internal static class Written
{
    public static LogOptions Log(params string[] time) => new() { Time = time, Inputs = ["a", "b"], Outputs = ["y"] };

    public static double A(double step) => 50 + (9 * Math.Sin(step / 17)) + (6 * Math.Sin(step / 7.3));

    public static double B(double step) => 20 + (5 * Math.Cos(step / 11)) + (3 * Math.Sin(step / 29));

    public static double Y(double step) => A(step) + (2 * B(step));

    public static string Date(double seconds, string format = "yyyy-MM-dd HH:mm:ss") =>
        new DateTime(2024, 10, 26).AddSeconds(seconds).ToString(format, CultureInfo.InvariantCulture);

    /// <summary>A file with its header's separator, and decimal commas if that is a semicolon.</summary>
    public static string Text(string header, IEnumerable<object[]> rows)
    {
        char separator = header.First(letter => letter is ',' or ';' or '\t');
        string Cell(object cell) =>
            cell is double number
                ? number.ToString("0.0###", CultureInfo.InvariantCulture).Replace('.', separator == ';' ? ',' : '.') : $"{cell}";
        return string.Join('\n', rows.Select(row => string.Join(separator, row.Select(Cell))).Prepend(header)) + "\n";
    }

    public static MemoryStream Stream(string text) => new(Encoding.UTF8.GetBytes(text));

    public static Table Read(string header, IEnumerable<object[]> rows, string source = "t.csv", params string[] columns) =>
        Table.Read(Stream(Text(header, rows)), source, new() { Columns = columns is [] ? null : columns });

    public static IEnumerable<object[]> Rows(int count, Func<int, object[]> row) => Enumerable.Range(0, count).Select(row);

    /// <summary>Asserts that the output is measured so often, and each time beside the inputs that made it.</summary>
    public static void AssertPaired(Table table, int count, double tolerance)
    {
        (double[] a, double[] b, double[] y) =
            (table.Column("a").ToNumbers(), table.Column("b").ToNumbers(), table.Column("y").ToSamples());
        double[] errors = [.. y.Select((value, row) => value - a[row] - (2 * b[row])).Where(double.IsFinite)];
        Assert.Equal(count, errors.Length);
        Assert.InRange(errors.Max(Math.Abs), 0, tolerance);
    }

    public static double[] Steps(Table table, string time)
    {
        using TableReader reader = table.OpenReader();
        TableField field = reader.Field(time);
        double[] times = [.. Enumerable.Range(0, table.RowCount).Where(_ => reader.Read()).Select(_ => field.Seconds())];
        return [.. times.Zip(times.Skip(1), (one, next) => Math.Round(next - one, 5)).Distinct()];
    }
}
