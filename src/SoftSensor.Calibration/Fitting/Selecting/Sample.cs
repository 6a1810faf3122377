using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Kriging;
using SoftSensor.Regression;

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

    /// <summary>A column with its wild values pulled in, scaled to mean 0 and variance 1. It is all 0 if it is constant.</summary>
    public static double[] Standardised(double[] column)
    {
        double[] known = Array.FindAll(column, double.IsFinite);
        if (known.Length == 0 || ColumnScaling.IsConstant(known))
        {
            return new double[column.Length];
        }

        double[] few = known.Thin(RowsForQuantiles);
        (double low, double high) = (Order.Quantile(few, Tail), Order.Quantile(few, 1 - Tail));
        double reach = ColumnScaling.IsConstant([low, high]) ? double.PositiveInfinity : high - low;
        double Tamed(double value) => Math.Clamp(value, low - reach, high + reach);
        Scaling scaling = ColumnScaling.MeanAndDeviation(Array.ConvertAll(known, Tamed));
        return Array.ConvertAll(column, value => double.IsFinite(value) ? (Tamed(value) - scaling.Centre) / scaling.Scale : 0);
    }

    /// <summary>How many rows have a value for all these candidates.</summary>
    public int CompleteRows(IEnumerable<int> inputs) => Count - inputs.SelectMany(input => Blanks[input]).Distinct().Count();
}
