using SoftSensor.Inputs;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Calibration.Fitting.Data;

/// <summary>Learns how a table's inputs move together, and how far a good reading may depart from that.</summary>
internal static class RelationFit
{
    // Enough for the tails of the residuals, and quick with a hundred inputs.
    private const int MaxRows = 5000;

    // Rows are held out in stretches, because repeats and neighbours in a log would predict each other.
    private const int Stretches = 10;

    // A limit holds this share of the residuals, and at least as many standard deviations as a normal distribution needs for it.
    private const double CoveredShare = 0.99, NormalQuantile = 2.58;

    // Filters foul and seasons change, so relations shift by more than any one table shows. In the input's standard deviations.
    private const double DriftAllowance = 0.75;

    // The others must take at least a tenth off an input's scatter before they may contradict it.
    private const double MaxResidualToCheck = 0.9;

    // What a spreadsheet's last bits do to a constant is not variation.
    private const double ConstantShare = 1e-14;

    // Rounded, the stored numbers are short, and the same for a table in other units.
    private const int CorrelationDigits = 7, ResidualDigits = 4;

    /// <param name="inputs">The model's inputs.</param>
    /// <param name="columns">Each one's values in the table's order, all finite. A text input has its levels' indices.</param>
    public static InputRelations Relations(IReadOnlyList<Quantity> inputs, IReadOnlyList<double[]> columns)
    {
        Column[] standard = [.. columns.Select((values, input) => Column.Of(values.Thin(MaxRows), inputs[input].Levels is not null))];
        Column[] related = [.. standard.Where(column => column.IsRelated)];
        double[][] residuals = HeldOutResiduals([.. related.Select(column => column.Values)]);
        InputRelation Describe(Column column) => Relation(column, column.IsRelated ? residuals[Array.IndexOf(related, column)] : null);
        return new InputRelations(
            [.. standard.Select(Describe)],
            [.. standard.SelectMany((column, index) => standard.Take(index).Select(column.CorrelationWith))]);
    }

    private static InputRelation Relation(Column column, double[]? heldOut)
    {
        double[] sorted = [.. (heldOut ?? column.Values).Order()];
        double spread = Math.Sqrt(sorted.Average(residual => residual * residual));
        double usual = Math.Max(Order.Quantile(sorted.Select(Math.Abs), CoveredShare), NormalQuantile * spread);
        bool isChecked = heldOut is not null && spread < MaxResidualToCheck;
        double limit = isChecked ? Math.Round(usual + DriftAllowance, ResidualDigits) : double.PositiveInfinity;

        // Each quantile is a row's own value, since there is nothing between two levels.
        double Quantile(int draw) => Math.Round(sorted[(int)((draw + 0.5) / InputRelations.DrawCount * sorted.Length)], ResidualDigits);
        return new InputRelation(column.Centre, column.Scale, limit, [.. Enumerable.Range(0, InputRelations.DrawCount).Select(Quantile)]);
    }

    /// <summary>Each column's differences from its regression on the others, fitted without the row's stretch.</summary>
    private static double[][] HeldOutResiduals(double[][] columns)
    {
        double[][] residuals = [.. columns.Select(column => new double[column.Length])];
        int rows = columns.Length == 0 ? 0 : columns[0].Length, stretches = Math.Min(Stretches, rows);
        for (int stretch = 0; stretch < stretches; stretch++)
        {
            int start = stretch * rows / stretches, end = (stretch + 1) * rows / stretches;
            double[][] kept = [.. columns.Select(column => (double[])[.. column[..start], .. column[end..]])];
            double[] means = [.. kept.Select(column => column.Average())];
            Matrix precision = Precision(kept, means);
            for (int row = start; row < end; row++)
            {
                double[] centred = [.. columns.Select((column, input) => column[row] - means[input])];
                for (int input = 0; input < columns.Length; input++)
                {
                    residuals[input][row] = Spans.Dot(precision.Row(input), centred) / precision[input, input];
                }
            }
        }

        return residuals;
    }

    private static Matrix Precision(double[][] columns, double[] means)
    {
        Matrix covariance = new(columns.Length, columns.Length), precision = new(columns.Length, columns.Length);
        for (int row = 0; row < columns.Length; row++)
        {
            for (int other = 0; other <= row; other++)
            {
                covariance[row, other] = (Spans.Dot(columns[row], columns[other]) / columns[row].Length) - (means[row] * means[other]);
            }
        }

        // The ridge makes it positive definite.
        covariance.AddToDiagonal(InputRelations.Ridge);
        _ = Cholesky.TryFactor(covariance);
        Cholesky.Invert(covariance, precision);
        return precision;
    }

    /// <summary>A column in standard deviations from its mean. Constants and texts take no part in the relations.</summary>
    private sealed record Column(double Centre, double Scale, double[] Values, bool IsRelated)
    {
        public static Column Of(double[] values, bool isText)
        {
            (double mean, double deviation) = ColumnScaling.MeanAndDeviation(values);
            return deviation > ConstantShare * Math.Abs(mean)
                ? new Column(mean, deviation, Array.ConvertAll(values, value => (value - mean) / deviation), !isText)
                : new Column(mean, 1, new double[values.Length], IsRelated: false);
        }

        public double CorrelationWith(Column other) =>
            IsRelated && other.IsRelated ? Math.Round(Spans.Dot(Values, other.Values) / Values.Length, CorrelationDigits) : 0;
    }
}
