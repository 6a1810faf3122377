using SoftSensor.Calibration.Tables;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting;

/// <summary>The rows and columns of a table that a fit uses, checked and scaled. Whatever is left out is told in <see cref="Warnings"/>.</summary>
internal sealed class TrainingTable
{
    public const int MaxRows = 200_000;
    public const int LeastRows = 4;

    private readonly List<string> warnings = [];
    private readonly double[][] values;
    private readonly int[] rows;
    private readonly (string Name, Scaling Scaling)[] scalings;

    public TrainingTable(Table table, FitOptions options, KrigingRecipe? recipe)
    {
        Source = table;
        IReadOnlyList<string> drifts = recipe?.Drifts ?? [], helperNames = recipe?.Cokriged ?? [];
        TableColumn[] inputs = [.. options.Inputs.Concat(drifts.Except(options.Inputs, StringComparer.OrdinalIgnoreCase)).Select(table.Column)];
        TableColumn[] outputs = [.. options.Outputs.Select(table.Column)], helpers = [.. helperNames.Select(table.Column)];
        Inputs = [.. inputs.Select(column => column.Quantity)];
        int[] selected = RowSelection.Of(table, options);
        CheckSize(selected.Length, outputs.Length);
        ModelHeader.CheckNames(Inputs, [.. outputs.Concat(helpers).Select(column => column.Quantity)]);
        CheckSigns(options);

        values = [.. inputs.Select(Numbers)];
        rows = CompleteRows(selected);
        double[][] used = [.. values.Select(column => rows.Select(row => column[row]).ToArray())];
        scalings = [.. Inputs.Select(input => input.Name).Zip(Scale(used, recipe))];
        int middle = rows.MinBy(row => Spans.Dot(Point(row), Point(row)));
        Columns = [.. used.Select((column, input) => new InputColumn(scalings[input].Scaling, column.Min(), column.Max(), values[input][middle]))];
        OutputData[] helping = [.. helpers.Select(column => Measured(column, options))];
        Outputs = [.. outputs.Select(column => Measured(column, options) with { Helpers = helping })];
    }

    public Table Source { get; }

    public IReadOnlyList<Quantity> Inputs { get; }

    public IReadOnlyList<InputColumn> Columns { get; }

    public IReadOnlyList<OutputData> Outputs { get; }

    /// <summary>The count of rows that are selected and have every input.</summary>
    public int RowCount => rows.Length;

    public IReadOnlyList<string> Warnings => warnings;

    private static bool Lists(IEnumerable<string> names, string name) => names.Contains(name, StringComparer.OrdinalIgnoreCase);

    private static void CheckSigns(FitOptions options)
    {
        if (options.Signed.Concat(options.NonNegative).FirstOrDefault(name => !Lists(options.Outputs, name)) is { } stranger)
        {
            throw new InvalidInputException($"--signed and --non-negative take outputs, and '{stranger}' is not one.{Spelling.Hint(stranger, options.Outputs)}");
        }

        if (options.Signed.FirstOrDefault(name => Lists(options.NonNegative, name)) is { } both)
        {
            throw new InvalidInputException($"'{both}' cannot be both --signed and --non-negative.");
        }
    }

    private void CheckSize(int rowCount, int outputCount)
    {
        if (rowCount > MaxRows)
        {
            throw new InvalidInputException(
                $"{Source.Source} has {rowCount} rows, and a fit takes at most {MaxRows}. Keep every few rows, average them, or choose some with --where or --exclude.");
        }

        if (Inputs.Count > RegressionModel.MaxInputs || outputCount > RegressionModel.MaxOutputs)
        {
            throw new InvalidInputException(
                $"A model takes at most {RegressionModel.MaxInputs} inputs and {RegressionModel.MaxOutputs} outputs, not {Inputs.Count} and {outputCount}. Leave some out.");
        }
    }

    private double[] Numbers(TableColumn column)
    {
        double[] numbers = column.ToNumbers();
        return Array.FindIndex(numbers, number => Math.Abs(number) > ColumnScaling.Largest) is >= 0 and var row
            ? throw new InvalidInputException(
                $"{Source.Source} line {Source.LineOf(row)}, column '{column.Quantity.Name}': '{Table.Excerpt(column.Text(row))}' is beyond 1e100. If it stands for a missing value, leave the cell empty.")
            : numbers;
    }

    private int[] CompleteRows(int[] selected)
    {
        int[] complete = [.. selected.Where(row => Array.TrueForAll(values, column => double.IsFinite(column[row])))];
        string gappy = string.Join(", ", Inputs.Where((_, input) => selected.Any(row => double.IsNaN(values[input][row]))).Select(input => input.Name));
        if (complete.Length < LeastRows)
        {
            throw new InvalidInputException(
                $"{Source.Source} has too few rows to fit: {complete.Length} usable, and at least {LeastRows} are needed.{(gappy.Length > 0 ? $" Cells are empty in {gappy}." : "")}");
        }

        if (complete.Length < selected.Length)
        {
            warnings.Add($"Left out for a missing input ({gappy}): {RowSelection.Describe([.. selected.Except(complete)])}.");
        }

        return complete;
    }

    private Scaling[] Scale(double[][] columns, KrigingRecipe? recipe)
    {
        foreach (Quantity input in Inputs.Where((_, index) => ColumnScaling.IsConstant(columns[index])))
        {
            warnings.Add($"The input {input.Name} is constant, so the model ignores it, and flags readings more than 1% from that value as extrapolation.");
        }

        Scaling[] own = [.. columns.Select(ColumnScaling.Of)];
        if (recipe?.Distance != DistanceKind.Raw)
        {
            return own;
        }

        bool IsCoordinate(int input) => !Lists(recipe.Drifts, Inputs[input].Name) && !ColumnScaling.IsConstant(columns[input]);
        double common = own.Where((_, input) => IsCoordinate(input)).Select(scaling => scaling.Scale).DefaultIfEmpty(1).Max();
        return [.. own.Select((scaling, input) => IsCoordinate(input) ? scaling with { Scale = common } : scaling)];
    }

    private double[] Point(int row) => [.. scalings.Select((input, index) => input.Scaling.Apply(values[index][row]))];

    /// <summary>A row pasted twice would pass for proof that there is no noise, and would predict itself when left out.</summary>
    private int[] WithoutCopies(int[] present, double[] output, string name)
    {
        int[] distinct = [.. present.Distinct(SameRows.In([output, .. values]))];
        if (distinct.Length < present.Length)
        {
            warnings.Add($"{name}: exact copies of an earlier row's inputs and output count once: {RowSelection.Describe([.. present.Except(distinct)])}.");
        }

        return distinct;
    }

    private OutputData Measured(TableColumn column, FitOptions options)
    {
        string name = column.Quantity.Name;
        double[] numbers = Numbers(column);
        int[] present = [.. rows.Where(row => double.IsFinite(numbers[row]))];
        if (present.Length < rows.Length)
        {
            warnings.Add($"{name} is fitted on {present.Length} rows: it is empty in {RowSelection.Describe([.. rows.Except(present)])}.");
        }

        present = WithoutCopies(present, numbers, name);
        if (present.Length < LeastRows)
        {
            throw new InvalidInputException($"{name} has too few rows to fit: {Source.Source} has {present.Length} different ones that measure it, and at least {LeastRows} are needed.");
        }

        double[] measured = [.. present.Select(row => numbers[row])];
        var data = new OutputData(column.Quantity, present, measured, PointSet.FromRows([.. present.Select(Point)]), scalings)
        {
            IsNonNegative = Lists(options.NonNegative, name) || (measured.Min() >= 0 && !Lists(options.Signed, name)),
        };
        return data.VaryingInputs.Length > 0 ? data : throw new InvalidInputException(
            $"Every input is constant in the rows where {name} is measured, so there is nothing to estimate it from. Add an input that varies.");
    }
}
