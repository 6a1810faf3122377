using SoftSensor.Calibration.Tables;
using SoftSensor.Drift;

namespace SoftSensor.Calibration.Validation;

/// <summary>A model's estimates for a table, beside the outputs that the table has measured.</summary>
internal sealed class ModelValidation
{
    private const int RowsListed = 12;

    public ModelValidation(SensorModel model, Table table, CancellationToken cancellation = default)
        : this(model, table, referenceEvery: null, cancellation)
    {
    }

    /// <param name="model">The model to score.</param>
    /// <param name="table">Its inputs, and at least one measured output.</param>
    /// <param name="referenceEvery">Corrects drift as the service would, with one row in this many as a reference.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidInputException">The table lacks an input, or has no measured output.</exception>
    public ModelValidation(SensorModel model, Table table, int? referenceEvery, CancellationToken cancellation)
    {
        (Model, Table, ReferenceEvery) = (model, table, referenceEvery);
        Readings = new TableReadings(model, table);
        double[][] measured = [.. model.Outputs.Select(output => Measured(output.Name))];
        if (!measured.Any(column => column.Any(double.IsFinite)))
        {
            throw new InvalidInputException($"{table.Source} has no measured values of {string.Join(" or ", model.Outputs.Select(output => output.Name))} to score against.");
        }

        Estimate[][] estimates = [.. model.Outputs.Select(_ => new Estimate[table.RowCount])];
        Readings.Estimate(Keep, cancellation);
        Surprises = referenceEvery is { } every ? DriftReplay.Run(model, estimates, measured, every) : [];
        List<ValidatedOutput> all = [.. model.Outputs.Select((output, index) => new ValidatedOutput(output, measured[index], estimates[index]))];
        Outputs = all.FindAll(output => output.Measured.Any(double.IsFinite));
        Warnings = [.. Readings.Warnings, .. all.Except(Outputs).Select(output => $"{table.Source} has no measured '{output.Quantity.Name}', so it is not scored.")];

        void Keep(int row, Quality quality, ReadOnlySpan<Estimate> results, ReadOnlySpan<string> flags)
        {
            for (int output = 0; output < results.Length; output++)
            {
                estimates[output][row] = results[output];
            }

            RowsByQuality[quality]++;
            foreach (string flag in flags)
            {
                RowsByFlag[flag] = RowsByFlag.GetValueOrDefault(flag) + 1;
            }
        }
    }

    public SensorModel Model { get; }

    public Table Table { get; }

    public TableReadings Readings { get; }

    public IReadOnlyList<ValidatedOutput> Outputs { get; }

    public int? ReferenceEvery { get; }

    public IReadOnlyList<Surprise> Surprises { get; }

    public IReadOnlyList<string> Warnings { get; }

    public Dictionary<Quality, int> RowsByQuality { get; } = Enum.GetValues<Quality>().ToDictionary(quality => quality, _ => 0);

    public SortedDictionary<string, int> RowsByFlag { get; } = new(StringComparer.Ordinal);

    /// <summary>Sentences on the rows' qualities and flags, and on what the references showed.</summary>
    public IEnumerable<string> Describe()
    {
        string flags = RowsByFlag.Count > 0 ? $" ({string.Join(", ", RowsByFlag.Select(count => $"{count.Key}: {count.Value}"))})" : "";
        yield return $"{Table.RowCount} rows: {string.Join(", ", RowsByQuality.Select(count => $"{count.Value} {count.Key.Name()}"))}{flags}.";
        if (ReferenceEvery is { } every)
        {
            yield return $"One row in {every} was a reference, and corrected the rows after it.";
        }

        foreach (var group in Surprises.GroupBy(surprise => (surprise.Output, surprise.Verdict), surprise => surprise.Row + 1))
        {
            string rows = string.Join(", ", group.Take(RowsListed)) + (group.Count() > RowsListed ? $" and {group.Count() - RowsListed} more" : "");
            yield return $"{Model.Outputs[group.Key.Output].Name} references judged {group.Key.Verdict.Name()}: row {rows}.";
        }
    }

    // Where no output has a column, asking for one gives the message that suggests a spelling.
    private double[] Measured(string name) => Table.HasColumn(name) || !Model.Outputs.Any(output => Table.HasColumn(output.Name))
        ? Table.Column(name).ToNumbers()
        : [.. Enumerable.Repeat(double.NaN, Table.RowCount)];
}

internal sealed record ValidatedOutput(Quantity Quantity, double[] Measured, Estimate[] Estimates)
{
    public Scores Scores { get; } = Scores.Of(Measured, Estimates);
}
