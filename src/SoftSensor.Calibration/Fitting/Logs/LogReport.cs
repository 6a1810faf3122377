using SoftSensor.Calibration.Behaviour;
using SoftSensor.Calibration.Fitting.Logs.Rows;
using SoftSensor.Calibration.Reports;
using SoftSensor.Calibration.Validation;
using SoftSensor.Memory;

namespace SoftSensor.Calibration.Fitting.Logs;

/// <summary>The report on a fit to a log.</summary>
internal static class LogReport
{
    public static ReportPage Of(MemoryModel model, LogRows log, MemoryOutputFit[] fits, FitResult result)
    {
        ReportPage page = new ReportPage($"Fit to {log.Columns.Source.FileNames}")
            .Summary([.. model.Outputs.Zip(fits, (output, fit) => (output, fit.Scores))], result.CodedWarnings)
            .Warnings(log.Columns.Source.Warnings)
            .Paragraph("Each part of the log was scored by a model that was fitted without that part. The scores allow for the drift "
                + "that is to be expected after the log, and the charts do not.");
        var charts = new ModelCharts(model);
        foreach ((int output, MemoryOutputFit fit) in fits.Index())
        {
            Quantity quantity = model.Outputs[output];
            page.Heading(quantity.Label())
                .Paragraph($"The estimate is a weighted mean of models that are called its members. Their shares are {fit.Description}.")
                .Paragraph($"The model's RMSE is {Figures.Round(fit.Scores.Rmse)}. A linear model would have "
                    + $"{Figures.Round(fit.Baselines.Linear)}, and the mean of the measurements {Figures.Round(fit.Baselines.Mean)}.");
            result.AddLog?.Invoke(page, output);
            charts.AddBehaviour(page.Agreement(quantity, result.HeldOut[output]), output);
        }

        return charts.AddProvenance(page);
    }
}
