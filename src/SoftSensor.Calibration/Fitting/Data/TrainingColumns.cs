using SoftSensor.Calibration.Tables;
using SoftSensor.Inputs;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Data;

/// <summary>The columns that a fit reads, whole and in their own units, and which of their rows are wanted.</summary>
internal sealed record TrainingColumns(TableStack Source, Quantity[] Inputs, double[][] Values, int[] Selected)
{
    /// <summary>For the rows of a log, the fold in which each is held out.</summary>
    public int[]? Folds { get; init; }

    public static TrainingColumns Read(TableStack tables, FitOptions options)
    {
        IEnumerable<string> drifts = (options.ChosenKriging?.Drift ?? []).Except(options.Inputs, StringComparer.OrdinalIgnoreCase);
        Quantity[] inputs = [.. options.Inputs.Concat(drifts).Select(tables.Input)];
        int[] selected = RowSelection.Of(tables, options);
        int width = new LevelEncoding(inputs).Width;
        Require.That(
            width <= RegressionModel.MaxInputs && options.Outputs.Count <= RegressionModel.MaxOutputs,
            $"A model takes at most {RegressionModel.MaxInputs} inputs and {RegressionModel.MaxOutputs} outputs, " +
            $"not {width} and {options.Outputs.Count}. Leave some out"
            + (width > RegressionModel.MaxInputs && !options.Select ? ", or let FitOptions.Select choose the inputs." : "."));
        ModelHeader.CheckNames(inputs, [.. options.Outputs.Concat(options.ChosenKriging?.Cokriged ?? []).Select(tables.Quantity)]);
        return new(tables, inputs, [.. inputs.Select(input => Bounded(tables, input.Name, tables.Values(input)))], selected);
    }

    /// <summary>An output's measured value in each row, or NaN.</summary>
    public double[] Measured(string output) => Bounded(Source, output, Source.Samples(output));

    /// <summary>If the rows are too many for a steady fit, as a long record's are, only those that measure something.</summary>
    public TrainingColumns WithinLimit(FitOptions options) => Selected.Length > TrainingTable.MaxRows
        && options.Outputs.Concat(options.ChosenKriging?.Cokriged ?? []).Select(Measured).ToArray() is var outputs
        ? this with { Selected = [.. Selected.Where(row => outputs.Any(output => double.IsFinite(output[row])))] }
        : this;

    public bool IsComplete(int row) => Array.TrueForAll(Values, column => double.IsFinite(column[row]));

    private static double[] Bounded(TableStack tables, string name, double[] numbers)
    {
        int huge = Array.FindIndex(numbers, number => Math.Abs(number) > ColumnScaling.Largest);
        if (huge >= 0)
        {
            (string source, int line) = tables.PlaceOf(name, huge);
            throw new InvalidInputException(
                $"{source} line {line}, column '{name}': '{Table.Excerpt(tables.Texts(name)[huge])}' is beyond 1e100. " +
                "If it stands for a missing value, leave the cell empty.");
        }

        return numbers;
    }
}
