using SoftSensor.Calibration.Behaviour;
using SoftSensor.Calibration.Fitting.Logs.Rows;
using SoftSensor.Calibration.Reports;
using SoftSensor.Calibration.Validation;
using SoftSensor.Memory;

namespace SoftSensor.Calibration.Fitting.Logs;

/// <summary>The report on a fit to a log.</summary>
internal static class LogReport
{
    public static ReportPage Of(MemoryModel model, LogRows log, MemoryOutputFit[] fits, CalibrationWarning[] warnings)
    {
        ReportPage page = new ReportPage($"Fit to {log.Columns.Source.FileNames}")
            .Summary([.. model.Outputs.Zip(fits, (output, fit) => (output, fit.Scores))], warnings)
            .Paragraph("These scores come from whole stretches or recordings, each estimated by models that never saw it. "
                + "They allow for the drift that is to be expected after the log. The charts show the stretches as they were.");
        var charts = new ModelCharts(model);
        foreach ((int output, MemoryOutputFit fit) in fits.Index())
        {
            Quantity quantity = model.Outputs[output];
            page.Heading(quantity.Label())
                .Paragraph($"The estimate is {fit.Description}. Its RMSE is {Figures.Round(fit.Scores.Rmse)}. "
                    + $"A linear model's is {Figures.Round(fit.Baselines.Linear)}, and the mean's {Figures.Round(fit.Baselines.Mean)}.")
                .OverTime(quantity, [.. fit.Rows.Select(log.SecondsAt)], fit.Measured, fit.HeldOut);
            charts.AddExcerpt(page, output).Agreement(quantity, fit.Measured, fit.HeldOut);
            charts.AddBehaviour(page, output);
        }

        return charts.AddProvenance(page);
    }
}
