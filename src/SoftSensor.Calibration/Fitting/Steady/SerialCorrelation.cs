using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Kriging.Online;

namespace SoftSensor.Calibration.Fitting.Steady;

/// <summary>Finds whether a table is a log, in which neighbouring rows share their errors.</summary>
internal static class SerialCorrelation
{
    private const double Negligible = 0.05;
    private const int LongestLag = 1000;

    /// <summary>
    /// How many neighbouring rows are worth one independent row: the integrated autocorrelation, in the table's order, of what
    /// a model of a sparse sample leaves unexplained. It is 1 for rows in random order.
    /// </summary>
    public static double RunLength(KrigingModel model, Observations sample, Observations all)
    {
        Evaluator sparse = Predictor.CompileMean(new KrigingSystem(model, sample)).CreateEvaluator();
        double[] residuals = [.. all.Values.Select((value, row) => value - sparse.Mean(all.Points[row]))];
        double total = Spans.Dot(residuals, residuals);
        return 1 + (2 * Enumerable.Range(1, Math.Min(LongestLag, all.Count / 10))
            .Select(lag => Spans.Dot(residuals.AsSpan(lag), residuals) / total)
            .TakeWhile(correlation => correlation > Negligible).Sum());
    }
}
