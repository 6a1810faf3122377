using OxyPlot;

namespace SoftSensor.Calibration.Reports;

/// <summary>Shows how estimates agree with measured values.</summary>
internal static class AgreementCharts
{
    /// <summary>Adds measured against estimated with the intervals, the residuals in row order, and their histogram.</summary>
    /// <param name="page">The report.</param>
    /// <param name="output">What was measured.</param>
    /// <param name="measured">One value for each row; rows with NaN here or in the estimate are passed over.</param>
    /// <param name="estimates">One estimate for each row.</param>
    public static ReportPage Agreement(this ReportPage page, Quantity output, IReadOnlyList<double> measured, IReadOnlyList<Estimate> estimates)
    {
        List<Pair> all = [.. measured.Select((value, row) => new Pair(row + 1, value, estimates[row])).Where(pair => double.IsFinite(pair.Residual))];
        IReadOnlyList<Pair> shown = Charts.Thin(all);
        string sample = shown.Count < all.Count ? $" An even sample of {shown.Count} of the {all.Count} rows is drawn." : "";
        string residual = (output with { Name = "measured - estimated" }).Label();

        PlotModel agreement = Charts.Create($"estimated {output.Label()}", $"measured {output.Label()}")
            .Whiskers(shown.Select(pair => (pair.Estimate.Value, pair.Estimate.Low, pair.Estimate.High)))
            .Guide(slope: 1)
            .ByCoverage(shown, pair => (pair.Estimate.Value, pair.Measured));
        PlotModel residuals = Charts.Create("row", residual).Guide().ByCoverage(shown, pair => (pair.Row, pair.Residual));
        return page
            .Chart(agreement, "Measured against estimated. The strokes are the 95% intervals; a perfect model lies on the dashed line." + sample)
            .Chart(residuals, "Residuals in the table's order. A slope or a step suggests drift.")
            .Chart(Charts.Histogram(residual, all.Select(pair => pair.Residual)), "How the residuals are spread. They should centre on zero.");
    }

    private static PlotModel ByCoverage(this PlotModel plot, IReadOnlyList<Pair> pairs, Func<Pair, (double, double)> place) => plot
        .Points(pairs.Where(pair => pair.IsCovered).Select(place), 0, "inside the interval")
        .Points(pairs.Where(pair => !pair.IsCovered).Select(place), 1, "outside");

    private readonly record struct Pair(int Row, double Measured, Estimate Estimate)
    {
        public double Residual => Measured - Estimate.Value;

        public bool IsCovered => Measured >= Estimate.Low && Measured <= Estimate.High;
    }
}
