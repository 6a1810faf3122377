using OxyPlot;

namespace SoftSensor.Calibration.Reports;

/// <summary>Shows how estimates agree with measured values.</summary>
internal static class AgreementCharts
{
    /// <summary>Residuals have the sign of the bias in the scores: positive where the model reads high.</summary>
    public const string ResidualName = "estimated - measured";

    private const double AxisMargin = 0.03;

    /// <summary>Adds measured against estimated with the intervals, the residuals in row order, and their histogram.</summary>
    public static ReportPage Agreement(
        this ReportPage page, Quantity output, IEnumerable<(int Row, double Measured, Estimate Estimate)> rows, string rowName = "row")
    {
        List<Pair> all =
            [.. rows.Select(one => new Pair(one.Row + 1, one.Measured, one.Estimate)).Where(pair => double.IsFinite(pair.Residual))];
        IReadOnlyList<Pair> shown = Charts.Thin(all, pair => pair.Residual);
        string residual = output.Titled(ResidualName);
        string sample = shown.Count < all.Count ? $" Of the {all.Count} {rowName}s, the worst and an even sample are drawn." : "";
        PlotModel agreement = Charts.Create(output.Titled("estimated"), output.Titled("measured"))
            .Whiskers(shown.Select(pair => (pair.Estimate.Value, pair.Estimate.Low, pair.Estimate.High)))
            .Guide(slope: 1)
            .ByCoverage(shown, pair => (pair.Estimate.Value, pair.Measured))
            .WithEqualAxes(shown.SelectMany(pair => new[] { pair.Estimate.Value, pair.Measured }));
        PlotModel residuals = Charts.Create(rowName, residual).Guide().ByCoverage(shown, pair => (pair.Row, pair.Residual));
        return page
            .Chart(agreement, $"A perfect model would put every point on the dashed line. The strokes are the 95% intervals.{sample}")
            .Chart(residuals, "A slope or a step in the errors suggests drift.")
            .Chart(Charts.Histogram(residual, all.Select(pair => pair.Residual)), "The errors should centre on zero.");
    }

    /// <summary>Gives both axes one range, so that the diagonal is where the two agree.</summary>
    public static PlotModel WithEqualAxes(this PlotModel plot, IEnumerable<double> values)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        double margin = finite.Max() > finite.Min() ? AxisMargin * (finite.Max() - finite.Min()) : 1;
        foreach (OxyPlot.Axes.Axis axis in plot.Axes)
        {
            (axis.Minimum, axis.Maximum) = (finite.Min() - margin, finite.Max() + margin);
        }

        return plot;
    }

    private static PlotModel ByCoverage(this PlotModel plot, IReadOnlyList<Pair> pairs, Func<Pair, (double, double)> place) => plot
        .Points(pairs.Where(pair => pair.IsCovered).Select(place), 0, "inside the interval")
        .Points(pairs.Where(pair => !pair.IsCovered).Select(place), 1, "outside");

    private readonly record struct Pair(int Row, double Measured, Estimate Estimate)
    {
        public double Residual => Estimate.Value - Measured;

        public bool IsCovered => Measured >= Estimate.Low && Measured <= Estimate.High;
    }
}
