using MathNet.Numerics.Statistics;
using SoftSensor.Calibration.Flow.Learning;
using SoftSensor.Calibration.Flow.Meters;
using SoftSensor.Calibration.Tables;
using SoftSensor.Flow;

namespace SoftSensor.Studies.Flow;

/// <summary>The shipped meter on profiles that others measured. Without them beside the checkout, there are no rows.</summary>
internal static class MeasuredStudy
{
    private const string Readings = "../shared/data/pipe-measured/readings.csv", RoughSource = "stanton-rough";

    /// <summary>Between the estimates for Stanton's two pipes, over the bore.</summary>
    private const double RoughnessOfStanton = 0.026;

    public static string[] Header => ["measured", "readings", "RMS", "coverage", "good", "good and outside"];

    public static IEnumerable<string[]> Rows(Meter meter, FlowModel model)
    {
        if (!File.Exists(Readings))
        {
            return [];
        }

        Table table = Table.Read(Readings);
        double[][] speeds = [.. model.Probes.Select(probe => table.Column(probe.Name).ToNumbers())];
        double[] truths = table.Column("truth").ToNumbers();
        ILookup<string, int> sources = Enumerable.Range(0, table.RowCount).ToLookup(table.Column("source").Text);
        Meter rough = meter with { Pipe = meter.Pipe with { Roughness = RoughnessOfStanton * meter.Pipe.Diameter } };
        return
        [
            .. sources.Select(source => Row(source.Key, model, source)),
            Row($"{RoughSource}, declared", MeterFit.Of(rough).Model, sources[RoughSource]),
        ];

        string[] Row(string name, FlowModel applied, IEnumerable<int> rows)
        {
            (Estimator estimator, Estimate[] flow) = (applied.CreateEstimator(), new Estimate[1]);
            var results = rows.Select(row => (
                IsGood: estimator.Estimate(Array.ConvertAll(speeds, column => column[row]), flow) == Quality.Good,
                Error: (flow[0].Value / truths[row]) - 1,
                Covers: flow[0].Low <= truths[row] && truths[row] <= flow[0].High)).ToList();
            return
            [
                name,
                Figures.Fixed(results.Count, 0),
                Figures.Percent(results.Select(result => result.Error).RootMeanSquare(), 2),
                Figures.Percent((double)results.Count(result => result.Covers) / results.Count),
                Figures.Percent((double)results.Count(result => result.IsGood) / results.Count),
                Figures.Percent((double)results.Count(result => result is { IsGood: true, Covers: false }) / results.Count),
            ];
        }
    }
}
