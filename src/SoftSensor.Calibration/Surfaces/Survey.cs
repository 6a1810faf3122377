using SoftSensor.Calibration.Tables;
using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Surfaces;

/// <summary>One quantity measured at scattered places: the complete rows of a table, in their own units.</summary>
internal sealed class Survey
{
    private const int MinRows = 3;

    public Survey(Table table, IReadOnlyList<string> inputs, string output)
    {
        string? repeated = inputs.Append(output).CountBy(name => name, StringComparer.OrdinalIgnoreCase)
            .FirstOrDefault(name => name.Value > 1).Key;
        Require.That(repeated is null, $"'{repeated}' is named twice among the inputs and the output.");
        TableColumn[] columns = [.. inputs.Append(output).Select(table.Column)];
        double[][] numbers = [.. columns.Select(column => column.ToNumbers())];
        int[] complete = [.. Enumerable.Range(0, table.RowCount).Where(row => numbers.All(column => double.IsFinite(column[row])))];
        (Source, Inputs, Output) = (table.Source, [.. columns[..^1].Select(column => column.Quantity)], columns[^1].Quantity);
        Require.That(
            complete.Length >= MinRows,
            $"{Source} has {complete.Length} rows with all of {string.Join(", ", inputs.Append(output))}. At least {MinRows} are needed.");
        double[][] kept = [.. numbers.Select(column => complete.Select(row => column[row]).ToArray())];
        Observations = new Observations(PointSet.FromColumns(kept[..^1]), kept[^1]);
        double mean = kept[^1].Average();
        Variance = kept[^1].Sum(value => (value - mean) * (value - mean)) / (complete.Length - 1);
        Require.That(
            kept[^1].Any(value => value != kept[^1][0]),
            $"Column '{Output.Name}' of {Source} has the same value in every row, so there is no surface to describe.");
        int left = table.RowCount - complete.Length;
        Warnings = left == 0 ? [] :
            [$"{left} row(s) with an empty cell are left out, "
                + $"the first on line {table.LineOf(Enumerable.Range(0, table.RowCount).Except(complete).First())}."];
    }

    public string Source { get; }

    public IReadOnlyList<Quantity> Inputs { get; }

    public Quantity Output { get; }

    public Observations Observations { get; }

    public double Variance { get; }

    public IReadOnlyList<string> Warnings { get; }

    public PointSet Points => Observations.Points;

    public int Count => Observations.Count;

    /// <summary>The leave-one-out mean squared error of the plain mean: the figure that any method has to beat.</summary>
    public double ErrorOfMean => Variance * Count / (Count - 1);

    public Trend Polynomial(int degree) => Trend.Polynomial(degree, Inputs.Count).Named([.. Inputs.Select(input => input.Name)]);

    public double MeanSquaredError(IEnumerable<double> predictions) =>
        predictions.Zip(Observations.Values, (prediction, value) => (prediction - value) * (prediction - value)).Average();

    public void RequireAtMost(int rows, string work) => Require.That(
        Count <= rows,
        $"{Source} has {Count} rows, and {work} takes at most {rows}. Thin the table, or use 'fit', which takes larger ones.");

    public void RequirePlane(string work) => Require.That(
        Inputs.Count == 2 && Points.Extent(0).Width > 0 && Points.Extent(1).Width > 0,
        $"{work} needs exactly two --inputs, both of which vary.");
}
