using System.Diagnostics.CodeAnalysis;
using SoftSensor.Calibration.Aligning;
using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Validation;

/// <summary>A model's estimates for a table, beside the outputs that the table has measured.</summary>
public sealed class ModelValidation
{
    private const int RowsListed = 12;

    private readonly Dictionary<Quality, int> rowsByQuality = Enum.GetValues<Quality>().ToDictionary(quality => quality, _ => 0);
    private readonly SortedDictionary<string, int> rowsByFlag = new(StringComparer.Ordinal);
    private readonly List<Surprise> surprises = [];
    private readonly List<ValidatedOutput> all;
    private readonly ValidationOptions options;

    /// <summary>Runs a sensor down the table's rows, and scores it.</summary>
    /// <exception cref="InvalidInputException">The table lacks an input, or has no measured output.</exception>
    [SuppressMessage("ApiDesign", "RS0027", Justification = "The longer overload has no optional parameter.")]
    public ModelValidation(SensorModel model, Table table, CancellationToken cancellation = default)
        : this(model, table, new ValidationOptions(), cancellation)
    {
    }

    /// <inheritdoc cref="ModelValidation(SensorModel, Table, CancellationToken)"/>
    public ModelValidation(SensorModel model, Table table, ValidationOptions options, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(table);
        ArgumentNullException.ThrowIfNull(options);
        List<CalibrationWarning> ofAligning = [];
        table = DefinedColumns.AddMeasured(LogAlignment.Align(table, options.ToLogOptions(model), ofAligning), model);
        (Model, Table, this.options) = (model, table, options);
        using TableReader reader = table.OpenReader();
        var readings = new TableReadings(model, reader, options);
        double[][] measured = [.. model.Outputs.Select(output => Measured(output))];
        Require.That(
            measured.Any(column => column.Any(double.IsFinite)),
            $"{table.Source} has no measured values of "
                + $"{string.Join(" or ", model.Outputs.Select(output => output.Name))} to score against.");

        Inputs = [.. model.Inputs.Select(_ => new double[table.RowCount])];
        Seconds = readings.HasTime ? new double[table.RowCount] : null;
        Runs = readings.HasTime ? new string[table.RowCount] : null;
        all = Run(readings, measured, cancellation);
        Outputs = all.FindAll(output => output.Measured.Any(double.IsFinite));
        Warnings = [.. ofAligning, .. readings.Warnings, .. all.Take(model.Fitted.Outputs.Count).Union(Outputs).SelectMany(WarningsOn)];
    }

    /// <summary>The model.</summary>
    public SensorModel Model { get; }

    /// <summary>The table.</summary>
    public Table Table { get; }

    /// <summary>The outputs that the table measures, with their scores.</summary>
    public IReadOnlyList<ValidatedOutput> Outputs { get; }

    /// <summary>The references that were not simply absorbed.</summary>
    public IReadOnlyList<Surprise> Surprises => surprises;

    /// <summary>What the user should know, with the codes of <see cref="ReadingWarningCodes"/>.</summary>
    public IReadOnlyList<CalibrationWarning> Warnings { get; }

    /// <summary>How many rows had each quality.</summary>
    public IReadOnlyDictionary<Quality, int> RowsByQuality => rowsByQuality;

    /// <summary>How many rows had each flag.</summary>
    public IReadOnlyDictionary<string, int> RowsByFlag => rowsByFlag;

    /// <summary>One column for each of the model's inputs.</summary>
    internal double[][] Inputs { get; }

    /// <summary>Each row's time, if the table is a log.</summary>
    internal double[]? Seconds { get; }

    /// <summary>The name of each row's recording, if the table is a log.</summary>
    internal string[]? Runs { get; }

    internal ValidationOptions Options => options;

    internal string? TimeColumn => Seconds is null ? null : options.Time ?? Model.TimeColumn;

    /// <summary>The rows that were given to the sensor as references.</summary>
    internal List<(int Row, int Output, bool IsUsed)> References { get; } = [];

    /// <summary>Sentences on the rows' qualities and flags, and on what the references showed.</summary>
    public IEnumerable<string> Describe()
    {
        string flags = rowsByFlag.Count > 0 ? $" ({string.Join(", ", rowsByFlag.Select(count => $"{count.Key}: {count.Value}"))})" : "";
        string qualities = string.Join(", ", rowsByQuality.Select(count => $"{count.Value} {count.Key.Name()}"));
        yield return $"{Table.RowCount} rows: {qualities}{flags}.";
        if (options.Sensor.PeriodSeconds is { } length)
        {
            yield return FormattableString.Invariant(
                $"The scores are of means over {length} s. Each mean uses the rows that have both a measured value and an estimate.");
        }

        if (options.HasReferences)
        {
            string which = options.ReferenceEvery > 1 ? $"One measured value in {options.ReferenceEvery}" : "Each measured value";
            string late = options.ReferenceDelay is > 0 and double delay ? FormattableString.Invariant($" from {delay} s") : "";
            yield return $"{which} was a reference, and corrected the rows{late} after it.";
        }

        foreach (var group in surprises.GroupBy(surprise => (surprise.Output, surprise.Verdict), surprise => surprise.Row + 1))
        {
            string more = group.Count() > RowsListed ? $" and {group.Count() - RowsListed} more" : "";
            yield return $"{Model.Outputs[group.Key.Output].Name} references judged {group.Key.Verdict.Name()}: "
                + $"row {string.Join(", ", group.Take(RowsListed))}{more}.";
        }
    }

    /// <summary>Writes a self-contained HTML report.</summary>
    /// <param name="path">The file to write.</param>
    /// <param name="modelName">What to call the model in the title.</param>
    /// <exception cref="InvalidInputException">The path cannot be written.</exception>
    public void SaveReport(string path, string modelName = "the model")
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ArgumentNullException.ThrowIfNull(modelName);
        ValidationReport.Of(this, modelName).Save(path);
    }

    private List<ValidatedOutput> Run(TableReadings readings, double[][] measured, CancellationToken cancellation)
    {
        Estimate[][] estimates = [.. Model.Outputs.Select(_ => new Estimate[Table.RowCount])];
        BackTestSums[] sums = [.. Model.Outputs.Select(_ => new BackTestSums())];
        var results = new Estimate[estimates.Length];
        var references = ReferenceReplay.Of(readings, options);
        var clock = options.Sensor.PeriodSeconds is null ? null : new (string Run, double Seconds)[Table.RowCount];

        // A reference may change a memory's state, so the model alone needs a run of its own.
        ValidationOptions without = options with { ReferenceEvery = null, ReferenceFrom = null, ReferenceDelay = null };
        List<ValidatedOutput>? alone = references is null ? null : new ModelValidation(Model, Table, without, cancellation).all;
        references?.Judged = (place, outcome) => Note(Table.RowAt(place), outcome, sums[outcome.Output]);
        for (int place = 0; readings.Read(); place++)
        {
            int row = Table.RowAt(place);
            cancellation.ThrowIfCancellationRequested();
            references?.Deliver(readings.Sensor, readings.Seconds);
            rowsByQuality[readings.Sensor.Take(readings.Reading, results)]++;
            foreach (string flag in readings.Sensor.Flags)
            {
                rowsByFlag[flag] = rowsByFlag.GetValueOrDefault(flag) + 1;
            }

            Keep<Estimate>(results, estimates, row);
            Keep(readings.Values, Inputs, row);
            Seconds?[row] = readings.Seconds;
            Runs?[row] = readings.Run;
            clock?[row] = (readings.Run, readings.Seconds - readings.Sensor.PeriodLead);
            for (int output = 0; references is not null && output < sums.Length; output++)
            {
                sums[output].Score(measured[output][row], alone![output].Estimates[row].Value, references.LastOf(readings.Sensor, output));
            }

            references?.Take(readings.Sensor, readings.Seconds, readings.Values, readings.Measured);
        }

        Audit? AuditOf(int at) =>
            clock is null ? null : Audit.Of(measured[at], estimates[at], clock, options.Sensor.PeriodSeconds!.Value);
        return [.. Model.Outputs.Select((output, at) => new ValidatedOutput(output, measured[at], estimates[at], AuditOf(at))
        {
            BackTest = references is null ? null : sums[at].Result,
        })];
    }

    private static void Keep<T>(ReadOnlySpan<T> cells, T[][] columns, int row)
    {
        for (int column = 0; column < columns.Length; column++)
        {
            columns[column][row] = cells[column];
        }
    }

    private void Note(int row, ReferenceOutcome outcome, BackTestSums sums)
    {
        sums.Count(outcome.Verdict);
        References.Add((row, outcome.Output, outcome.Verdict.IsUsed()));
        if (outcome.Verdict.IsSurprise())
        {
            surprises.Add(new Surprise(row, outcome.Output, outcome.Verdict));
        }
    }

    private IEnumerable<CalibrationWarning> WarningsOn(ValidatedOutput output)
    {
        string name = output.Quantity.Name;
        if (!output.Measured.Any(double.IsFinite))
        {
            yield return new(ReadingWarningCodes.NotScored, $"{Table.Source} has no measured '{name}', so it is not scored.");
        }
        else if (output.Audit is { Periods.Count: < 2 })
        {
            yield return new(ReadingWarningCodes.NotScored, $"{name} has no relative accuracy, which needs at least two periods.");
        }
        else if (ScoreVerdict.CoversTooFew(output.Scores))
        {
            yield return new(
                ReadingWarningCodes.PoorCoverage,
                $"{name}: coverage is poor. The 95% intervals hold only {Figures.Percent(output.Scores.Coverage)} of the measurements, "
                + "so they are too narrow here. Fit again with rows like these, or correct the model with references.");
        }
    }

    // Where no output has a column, asking for one gives the message that suggests a spelling.
    private double[] Measured(Quantity output) => Table.HasColumn(output.Name) || !Model.Outputs.Any(other => Table.HasColumn(other.Name))
        ? Table.ColumnFor(output).ToSamples()
        : [.. Enumerable.Repeat(double.NaN, Table.RowCount)];
}
