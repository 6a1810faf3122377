using SoftSensor.Calibration.Fitting.Options;
using SoftSensor.Inputs;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Data;

/// <summary>The rows and columns that a fit uses, checked and scaled. Whatever is left out is told in <see cref="Warnings"/>.</summary>
internal sealed class TrainingTable
{
    public const int MaxRows = 200_000;
    public const int MinRows = 4;

    private readonly List<CalibrationWarning> warnings = [];
    private readonly TrainingColumns columns;
    private readonly double[][] values;
    private readonly int[] rows;
    private readonly (string Name, Scaling Scaling)[] scalings;

    public TrainingTable(TrainingColumns columns, FitOptions options)
    {
        (this.columns, Source, Inputs, Encoding) = (columns, columns.Source, columns.Inputs, new LevelEncoding(columns.Inputs));
        Require.That(
            columns.Selected.Length <= MaxRows,
            $"{Source.Source} has {columns.Selected.Length} rows, and a fit takes at most {MaxRows}. If it is a log, give FitOptions.Time. "
                + "Otherwise keep every few rows, average them, or choose some with FitOptions.Where or FitOptions.Exclude.");
        rows = CompleteRows(columns.Selected);
        InputValues = [.. columns.Values.Select(column => rows.Select(row => column[row]).ToArray())];
        values = [.. Enumerable.Range(0, Encoding.Width).Select(
            at => Array.ConvertAll(columns.Values[Encoding.InputOf(at)], value => Encoding.At(value, at)))];
        double[][] used = [.. values.Select(column => rows.Select(row => column[row]).ToArray())];
        scalings = [.. Scale(used, options.ChosenKriging).Select((scaling, at) => (Encoding.Name(at), scaling))];
        int middle = rows.MinBy(row => Spans.Dot(Point(row), Point(row)));
        Columns = [.. used.Select((column, at) => new InputColumn(scalings[at].Scaling, column.Min(), column.Max(), values[at][middle]))];
        OutputData[] secondaries = [.. (options.ChosenKriging?.Cokriged ?? []).Select(name => Measured(Source.Quantity(name), options))];
        Outputs = [.. options.Outputs.Select(output => Measured(Source.Quantity(output), options) with { Secondaries = secondaries })];
    }

    public LevelEncoding Encoding { get; }

    public TableStack Source { get; }

    public IReadOnlyList<Quantity> Inputs { get; }

    /// <summary>Each input in the rows that are used, in its own unit.</summary>
    public IReadOnlyList<double[]> InputValues { get; }

    public IReadOnlyList<InputColumn> Columns { get; }

    public IReadOnlyList<OutputData> Outputs { get; }

    /// <summary>The count of rows that are selected and have every input.</summary>
    public int RowCount => rows.Length;

    public IReadOnlyList<CalibrationWarning> Warnings => warnings;

    /// <summary>Every row that is used, in scaled coordinates.</summary>
    public PointSet Points() => PointSet.FromRows([.. rows.Select(Point)]);

    /// <summary>A row of the tables in scaled coordinates.</summary>
    public double[] Point(int row) => [.. scalings.Select((input, index) => input.Scaling.Apply(values[index][row]))];

    public float[] PointInSingles(int row) => Array.ConvertAll(Point(row), coordinate => (float)coordinate);

    private void Warn(string code, string message) => warnings.Add(new CalibrationWarning(code, message));

    private int[] CompleteRows(int[] selected)
    {
        int[] complete = [.. selected.Where(columns.IsComplete)];
        string gappy = string.Join(
            ", ", Inputs.Where((_, input) => selected.Any(row => double.IsNaN(columns.Values[input][row]))).Select(input => input.Name));
        Require.That(
            complete.Length >= MinRows,
            $"{Source.Source} has too few rows to fit: {complete.Length} usable, and at least {MinRows} are needed." +
            (gappy.Length > 0 ? $" Cells are empty in {gappy}." : ""));
        if (complete.Length < selected.Length)
        {
            string lost = RowSelection.Describe([.. selected.Except(complete)]);
            Warn(FitWarningCodes.MissingInput, $"The fit leaves out {lost} for a missing input ({gappy}).");
        }

        return complete;
    }

    private Scaling[] Scale(double[][] used, KrigingOptions? kriging)
    {
        foreach (Quantity input in Inputs.Where((_, index) => ColumnScaling.IsConstant(InputValues[index])))
        {
            Warn(
                FitWarningCodes.ConstantInput,
                $"The input {input.Name} is constant, so the model ignores it, and flags readings more than 1% from that value " +
                "as extrapolation.");
        }

        Scaling[] own = [.. used.Select(ColumnScaling.Of)];
        if (kriging?.Distance != DistanceKind.Raw)
        {
            return own;
        }

        bool IsCoordinate(int input) => !kriging.Drift.Lists(Encoding.Name(input)) && !ColumnScaling.IsConstant(used[input]);
        double common = own.Where((_, input) => IsCoordinate(input)).Select(scaling => scaling.Scale).DefaultIfEmpty(1).Max();
        return [.. own.Select((scaling, input) => IsCoordinate(input) ? scaling with { Scale = common } : scaling)];
    }

    /// <summary>A row pasted twice would pass for proof that there is no noise, and would predict itself when left out.</summary>
    private int[] WithoutCopies(int[] present, double[] output, string name)
    {
        int[] distinct = [.. present.Distinct(SameRows.In([output, .. values]))];
        if (distinct.Length < present.Length)
        {
            string copies = RowSelection.Describe([.. present.Except(distinct)]);
            Warn(FitWarningCodes.CopiedRows, $"{name} is fitted without {copies}, because exact copies of an earlier row count once.");
        }

        return distinct;
    }

    private OutputData Measured(Quantity output, FitOptions options)
    {
        string name = output.Name;
        double[] numbers = columns.Measured(name);
        int[] present = [.. rows.Where(row => double.IsFinite(numbers[row]))];
        bool isLog = columns.Folds is not null;
        if (present.Length < rows.Length && !isLog)
        {
            string empty = RowSelection.Describe([.. rows.Except(present)]);
            Warn(FitWarningCodes.MissingOutput, $"{name} is fitted on {present.Length} rows: it is empty in {empty}.");
        }

        present = isLog ? present : WithoutCopies(present, numbers, name);
        Require.That(
            present.Length >= MinRows,
            $"{name} has too few rows to fit: {Source.Source} has {present.Length} distinct rows with a value of it, " +
            $"and at least {MinRows} are needed.");

        double[] measured = [.. present.Select(row => numbers[row])];
        var data = new OutputData(output, present, measured, PointSet.FromRows([.. present.Select(Point)]), scalings)
        {
            IsNonNegative = options.NonNegative.Lists(name) || (measured.Min() >= 0 && !options.Signed.Lists(name)),
            Groups = columns.Folds is not { } folds ? null
                : RowGroups.Numbered(HoldOut.Stretches, present.Select(row => folds[row])) is { Count: > 1 } groups ? groups
                : RowGroups.Stretches(present.Length),
        };
        Require.That(
            data.VaryingInputs.Length > 0,
            $"Every input is constant in the rows where {name} is measured, so there is nothing to estimate it from. " +
            "Add an input that varies.");
        return data;
    }
}
