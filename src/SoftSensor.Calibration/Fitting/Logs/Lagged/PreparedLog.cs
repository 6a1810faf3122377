using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Logs.Rows;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Logs.Lagged;

/// <summary>What every output and member of a log's model is fitted from.</summary>
/// <param name="Rows">The whole log.</param>
/// <param name="Sample">Enough of its rows to scale the columns by.</param>
/// <param name="Domain">Where its inputs lie.</param>
/// <param name="Lagged">The inputs through their lags.</param>
/// <param name="Path">The rows on which a fitted blend is tried.</param>
internal sealed record PreparedLog(LogRows Rows, TrainingTable Sample, Domain Domain, LaggedLog Lagged, LogPath Path)
{
    private const int SampleRows = 20_000;

    public static PreparedLog Of(LogRows rows, FitOptions options, CancellationToken cancellation)
    {
        options.Progress?.Report("Passing the inputs through their lags");
        var sample = new TrainingTable(rows.Sample(SampleRows, measuredOnly: false), options);

        // Only the ranges are checked here. Each output judges how the inputs go together, by what matters to it.
        Domain box = DomainFit.Of(sample.Points(), cancellation);
        var domain = new Domain(box.Lower, box.Upper, box.Whitening, box.Anchors, radius: float.MaxValue);
        var lagged = LaggedLog.Of(rows, sample.PointInSingles, cancellation);
        return new PreparedLog(rows, sample, domain, lagged, LogPath.Of(rows, lagged, sample.PointInSingles));
    }
}
