using SoftSensor.Calibration.Fitting.Logs.Rows;
using SoftSensor.Calibration.Reports;
using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Fitting.Faults;

/// <summary>Shows a log over time with the faults that were found in it, for the reports on a fit and on a diagnosis.</summary>
internal static class FaultReport
{
    private const int FaultsListed = 100;
    private const string Kept = "suspect, but kept";

    public static void AddToFit(ReportPage page, OutputScreen screen, FitResult result, int output, FitOptions options)
    {
        var estimates = result.HeldOut[output].ToDictionary(one => one.Row, one => one.Estimate);
        string plain = options.KeepFaults ? "faulty, but kept" : "left out";
        LogValues values = Values(screen, output, row => estimates.GetValueOrDefault(row, Estimate.None), [Kept, plain]);
        page.OverTime(
            values,
            Recordings(screen.Samples.Log, options.Time!, row => estimates.ContainsKey(row) || values.At(row).Mark > 0),
            "The line is the estimate of a model that was fitted without those rows, and the band is its 95% interval. "
                + "The line breaks where the log pauses or the fit scored no row.");
        if (screen.Faults.Length > 0)
        {
            string listed = ReportPage.FirstOf(FaultsListed, screen.Faults.Length);
            page.Paragraph($"The fit found these faults in the measured values{listed}.").Table(
                ["fault", "in the fit", "rows", "time", "file", "line"],
                from fault in screen.Faults.Take(FaultsListed)
                let at = FaultPlace.Of(fault, screen, options.Time!)
                select new[] { fault.Name, fault.IsPlain ? plain : Kept, at.Rows, at.Times, Path.GetFileName(at.File), $"{at.Line}" });
        }
    }

    /// <summary>The first name marks the rows of doubtful faults, and the second those of plain ones.</summary>
    public static LogValues Values(OutputScreen screen, int output, Func<int, Estimate> estimated, string[] markNames)
    {
        (Samples samples, LogRows log) = (screen.Samples, screen.Samples.Log);
        var marks = screen.Faults.SelectMany(fault => fault.Samples, (fault, at) => (Row: samples.Row(at), Mark: fault.IsPlain ? 2 : 1))
            .DistinctBy(one => one.Row).ToDictionary();
        LogPoint At(int row) => new(log.SecondsAt(row), log.Measured[output][row], estimated(row), marks.GetValueOrDefault(row));
        return new(screen.Output, At, markNames);
    }

    public static (int[] Rows, TimeAxis Axis, string Start)[] Recordings(LogRows log, string timeColumn, Predicate<int> isShown) =>
        Array.ConvertAll(log.Recordings, rows =>
        {
            (Table table, int row) = log.Columns.Source.Locate(rows[0]);
            (string file, int line) = table.OriginOf(log.Columns.Inputs[0].Name, row);
            var axis = TimeAxis.Of(table, timeColumn, log.Columns.Source.Locate(rows[^1]).Row, log.SecondsAt(rows[^1]));
            string start = $"line {line} of {Path.GetFileName(file)}";
            return (Array.FindAll(rows, isShown), axis, start);
        });
}
