using SoftSensor.Kriging;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting;

/// <summary>One output in the rows where it and all the inputs were measured.</summary>
/// <param name="Quantity">Its name and unit.</param>
/// <param name="Rows">Those rows of the table, counted from 0.</param>
/// <param name="Measured">Its values there, in its own unit.</param>
/// <param name="Points">The scaled inputs there.</param>
/// <param name="Inputs">The name and scaling of each coordinate.</param>
internal sealed record OutputData(Quantity Quantity, int[] Rows, double[] Measured, PointSet Points, IReadOnlyList<(string Name, Scaling Scaling)> Inputs)
{
    public Scaling Scaling { get; } = ColumnScaling.Of(Measured);

    public bool IsConstant { get; } = ColumnScaling.IsConstant(Measured);

    public bool IsNonNegative { get; init; }

    /// <summary>The cheap outputs that help this one in cokriging.</summary>
    public IReadOnlyList<OutputData> Helpers { get; init; } = [];

    /// <summary>The coordinates that change from row to row. The others can explain nothing.</summary>
    public int[] VaryingInputs => [.. Enumerable.Range(0, Points.Dimension).Where(input => Points.Column(input).ContainsAnyExcept(Points[0][input]))];

    public Observations Scaled() => new(Points, [.. Measured.Select(Scaling.Apply)]);
}
