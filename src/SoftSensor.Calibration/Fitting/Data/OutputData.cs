using SoftSensor.Kriging;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Data;

/// <summary>One output in the rows where it and all the inputs were measured.</summary>
/// <param name="Quantity">Its name and unit.</param>
/// <param name="Rows">Those rows of the table, counted from 0.</param>
/// <param name="Measured">Its values there, in its own unit.</param>
/// <param name="Points">The scaled inputs there.</param>
/// <param name="Inputs">The name and scaling of each coordinate.</param>
internal sealed record OutputData(
    Quantity Quantity, int[] Rows, double[] Measured, PointSet Points, IReadOnlyList<(string Name, Scaling Scaling)> Inputs)
{
    public Scaling Scaling { get; init; } = ColumnScaling.Of(Measured);

    public bool IsConstant { get; } = ColumnScaling.IsConstant(Measured);

    /// <summary>The rows to leave out together, or null if each stands alone.</summary>
    public RowGroups? Groups { get; init; }

    public bool IsNonNegative { get; init; }

    /// <summary>The secondary variables of cokriging: cheap outputs that help to estimate this one.</summary>
    public IReadOnlyList<OutputData> Secondaries { get; init; } = [];

    /// <summary>The coordinates that change from row to row. The others can explain nothing.</summary>
    public int[] VaryingInputs =>
        [.. Enumerable.Range(0, Points.Dimension).Where(input => Points.Column(input).ContainsAnyExcept(Points[0][input]))];

    public Observations Scaled() => new(Points, [.. Measured.Select(Scaling.Apply)]);

    /// <summary>Some of the rows, given by their place here.</summary>
    public OutputData Subset(int[] places) =>
        new(Quantity, [.. places.Select(place => Rows[place])], [.. places.Select(place => Measured[place])], Points.Subset(places), Inputs)
        {
            IsNonNegative = IsNonNegative,
            Groups = Groups is null ? null : RowGroups.Numbered(Groups.Kind, places.Select(place => Groups.Of[place])),
        };

    /// <summary>One row for each group, with the means of its rows.</summary>
    public OutputData Averaged(int[][] groups) => new(
        Quantity,
        [.. groups.Select(group => Rows[group[0]])],
        [.. groups.Select(group => Mean(group, row => Measured[row]))],
        PointSet.FromRows([.. groups.Select(group => Inputs.Select((_, input) => Mean(group, row => Points[row][input])).ToArray())]),
        Inputs)
    {
        IsNonNegative = IsNonNegative,
    };

    // Equal values give exactly themselves.
    private static double Mean(int[] rows, Func<int, double> value) => value(rows[0]) + rows.Average(row => value(row) - value(rows[0]));
}
