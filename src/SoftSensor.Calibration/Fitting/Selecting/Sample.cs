using SoftSensor.Calibration.Fitting.Data;

namespace SoftSensor.Calibration.Fitting.Selecting;

/// <summary>The measurements of one output by which the candidates are judged. Every column has mean 0 and variance 1.</summary>
/// <param name="Measured">The output.</param>
/// <param name="Features">The views of the candidates that vary here, in the candidates' order.</param>
/// <param name="Blanks">For each candidate, the places here at which it has no value.</param>
internal sealed record Sample(double[] Measured, Feature[] Features, int[][] Blanks)
{
    // A value is wild if it is further from the bulk of its column than the bulk is wide. This share at each end is not the bulk.
    private const double Tail = 0.02;
    private const int RowsForQuantiles = 2000;

    /// <summary>Each row's recording and time, as a share of the whole log, or null if the rows' errors are independent.</summary>
    public (int Recording, double Time)[]? Clock { get; init; }

    /// <summary>The places of the rows that are held out together, for each fold of a log. Steady points have none.</summary>
    public int[][] Folds { get; init; } = [];

    public ILookup<int, Feature> FeaturesOf { get; } = Features.ToLookup(feature => feature.Input);

    public int Count => Measured.Length;

    /// <summary>Pulls in a column's wild values and scales it to mean 0 and variance 1, in place. Blanks and constants become 0.</summary>
    public static double[] Standardise(double[] column)
    {
        int stride = 1 + (column.Length / RowsForQuantiles);
        double[] few = [.. Enumerable.Range(0, column.Length / stride).Select(at => column[at * stride]).Where(double.IsFinite).Order()];
        int tail = (int)(Tail * few.Length);
        (double low, double high) = few.Length == 0 ? (0, 0) : (few[tail], few[^(tail + 1)]);
        double reach = ColumnScaling.IsConstant([low, high]) ? ColumnScaling.Largest : high - low;
        (double count, double sum, double squares, double least, double most) = (0, 0, 0, double.MaxValue, double.MinValue);
        foreach (ref double value in column.AsSpan())
        {
            // Differences keep the digits that a large offset would take.
            value = Math.Abs(value) <= ColumnScaling.Largest ? Math.Clamp(value, low - reach, high + reach) - low : double.NaN;
            if (!double.IsNaN(value))
            {
                (count, sum, squares) = (count + 1, sum + value, squares + (value * value));
                (least, most) = (Math.Min(least, value), Math.Max(most, value));
            }
        }

        (double mean, double variance) = (sum / count, (squares / count) - Math.Pow(sum / count, 2));
        double factor = variance > 0 && !ColumnScaling.IsConstant([low + least, low + most]) ? 1 / Math.Sqrt(variance) : 0;
        foreach (ref double value in column.AsSpan())
        {
            value = double.IsNaN(value) || factor == 0 ? 0 : (value - mean) * factor;
        }

        return column;
    }

    /// <summary>How many rows have a value for all these candidates.</summary>
    public int CompleteRows(IEnumerable<int> inputs) => Count - inputs.SelectMany(input => Blanks[input]).Distinct().Count();
}
