using OxyPlot;
using SoftSensor.Calibration.Behaviour;
using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Reports;
using SoftSensor.Calibration.Validation;
using SoftSensor.Kriging;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Scoring;

/// <summary>The report on a static fit.</summary>
internal sealed class FitReport(
    RegressionModel model, TableStack tables, IReadOnlyList<OutputFit> fits, IReadOnlyList<CalibrationWarning> warnings)
{
    private const int SuspectsListed = 30;
    private const int VariogramRows = 2000;

    public ReportPage Page(FitResult result)
    {
        var page = new ReportPage($"Fit to {tables.FileNames}");
        page.Summary([.. fits.Select(fit => (fit.Data.Quantity, fit.Scores))], [.. warnings, .. tables.Warnings]).Paragraph(
            "Each row was scored by a model that was fitted without that row, and without its repeats or its part of a log. Such scores "
            + "are a little optimistic, so confirm them with 'validate' on rows from another day.");
        var charts = new ModelCharts(model);
        foreach ((int output, OutputFit fit) in fits.Index().Where(pair => !pair.Item.Data.IsConstant))
        {
            page.Heading(fit.Data.Quantity.Label());
            result.AddLog?.Invoke(page, output);
            page.Agreement(fit.Data.Quantity, result.HeldOut[output]);
            AddSuspects(page, fit);
            charts.AddBehaviour(page, output);
            AddVariogram(page, fit);
        }

        return charts.AddProvenance(page);
    }

    private void AddSuspects(ReportPage page, OutputFit fit)
    {
        if (fit.Suspects.Count == 0)
        {
            page.Paragraph("No row stands out from the others.");
            return;
        }

        string listed = ReportPage.FirstOf(SuspectsListed, fit.Suspects.Count);
        page.Paragraph($"These rows are far from what the other rows predict, with the worst first{listed}.").Table(
            ["row", "file", "line", "measured", "estimated without it", "low", "high"],
            fit.Suspects.Take(SuspectsListed).Select(Cells));

        string[] Cells(int index)
        {
            (int row, Estimate estimate) = (fit.Data.Rows[index], fit.LeftOut[index]);
            double[] figures = [fit.Data.Measured[index], estimate.Value, estimate.Low, estimate.High];
            (string file, int line) = tables.PlaceOf(fit.Data.Quantity.Name, row);
            return [$"{row + 1}", Path.GetFileName(file), $"{line}", .. figures.Select(figure => Figures.Round(figure))];
        }
    }

    private static void AddVariogram(ReportPage page, OutputFit fit)
    {
        OutputData data = fit.Data;
        int[] known = [.. Enumerable.Range(0, data.Rows.Length).Where(row => double.IsFinite(fit.LeftOut[row].Value))];
        int[] rows = [.. new FitJob(data.Quantity.Name).SampleRows(known.Length, VariogramRows).Select(index => known[index])];
        if (rows.Length < TrainingTable.MinRows || data.Points.Subset(rows) is not { } points || points.Diagonal() == 0)
        {
            return;
        }

        double[] edges = Variogram.EqualBins(points, cutoff: points.Diagonal());
        IEnumerable<(double, double)> Bins(Func<int, double> value) =>
            Variogram.Estimate(new Observations(points, [.. rows.Select(value)]), [.. edges[..^1], edges[^1] * 2]).Bins
                .Where(bin => bin.Pairs >= Math.Min(rows.Length / 4, 30)).Select(bin => (bin.Distance, bin.Semivariance));
        PlotModel plot = Charts.Create("distance, in scaled inputs", "semivariance")
            .Points(Bins(row => data.Measured[row]), 0, "measured", 4)
            .Points(Bins(row => data.Measured[row] - fit.LeftOut[row].Value), 2, "residuals", 4);
        (plot.Axes[0].Minimum, plot.Axes[1].Minimum) = (0, 0);
        page.Paragraph("The variogram shows half the mean squared difference between two rows, against their distance.")
            .Chart(plot, "A rise in the measured values is structure that a model can use. The residuals should be low and level.");
    }
}
