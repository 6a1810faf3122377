using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Validation;

/// <summary>A table's rows as readings for a model.</summary>
internal sealed class TableReadings
{
    private const int RowsBetweenChecks = 4096;
    private readonly SensorModel model;

    /// <exception cref="InvalidInputException">An input has no column, or a cell is not a number.</exception>
    public TableReadings(SensorModel model, Table table)
    {
        this.model = model;
        Inputs = [.. model.Inputs.Select(input => table.Column(input.Name).ToNumbers())];
        Warnings = [.. model.Inputs.Concat(model.Outputs).Where(quantity => table.HasColumn(quantity.Name)).SelectMany(quantity => UnitWarning(quantity, table))];
    }

    /// <summary>One column for each of the model's inputs.</summary>
    public IReadOnlyList<double[]> Inputs { get; }

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Estimates every row, in order.</summary>
    public void Estimate(EstimateReceiver receive, CancellationToken cancellation)
    {
        Estimator estimator = model.CreateEstimator();
        int rows = Inputs[0].Length;
        var block = new double[Math.Min(rows, RowsBetweenChecks) * Inputs.Count];
        for (int first = 0; first < rows; first += RowsBetweenChecks)
        {
            cancellation.ThrowIfCancellationRequested();
            int cells = Math.Min(rows - first, RowsBetweenChecks) * Inputs.Count;
            for (int cell = 0; cell < cells; cell++)
            {
                block[cell] = Inputs[cell % Inputs.Count][first + (cell / Inputs.Count)];
            }

            estimator.EstimateMany(block.AsSpan(0, cells), (row, quality, estimates, flags) => receive(first + row, quality, estimates, flags));
        }
    }

    private static IEnumerable<string> UnitWarning(Quantity expected, Table table) =>
        expected.Unit is { } unit && table.Column(expected.Name).Quantity.Unit is { } found && !found.Equals(unit, StringComparison.OrdinalIgnoreCase)
            ? [$"The model has '{expected.Name}' in {unit}, but {table.Source} has it in {found}. Nothing was converted."]
            : [];
}
