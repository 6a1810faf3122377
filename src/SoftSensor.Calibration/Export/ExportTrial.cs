using MathNet.Numerics.Statistics;
using SoftSensor.Flow;
using SoftSensor.Memory;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Export;

/// <summary>Measures what singles cost a model, by compiling it and running it beside a sensor on readings like its calibration's.</summary>
internal static class ExportTrial
{
    public const int Readings = 500;

    /// <summary>Each point is held for this many readings, so that a memory goes through transients.</summary>
    private const int HeldReadings = 5;

    /// <summary>A point lies this share of the way from one of the calibration's to another.</summary>
    private const double ShareMoved = 0.1;

    private const double LeastReynolds = 1e4, MostReynolds = 1e6, ProbeNoise = 0.01;

    /// <summary>For each fitted output, the largest difference in an estimate or an end, as a share of the estimates' spread.</summary>
    /// <exception cref="CompilerException">It cannot be compiled, or not for this process.</exception>
    public static double[] Differences(SensorModel model, CCompiler compiler) =>
        LoadedExport.Use(new CExport(model.Fitted, "trial", isSingle: true), compiler, exported =>
        {
            (Sensor sensor, int outputs) = (model.Fitted.CreateSensor(), model.Fitted.Outputs.Count);
            (Estimate[] Exact, Estimate[] Single)[] rows = [.. ReadingsFor(model.Fitted).Select((reading, row) =>
            {
                (Estimate[] exact, Estimate[] single) = (new Estimate[outputs], new Estimate[outputs]);
                sensor.Update(row * model.Fitted.StepSeconds, reading, exact);
                exported.Update(row * model.Fitted.StepSeconds, reading, single);
                return (exact, single);
            })];
            return Enumerable.Range(0, outputs).Select(output => Difference([.. rows.Select(row => (row.Exact[output], row.Single[output]))]))
                .ToArray();
        });

    /// <summary>The largest difference between pairs of estimates, over the standard deviation of the first ones' values.</summary>
    public static double Difference(IEnumerable<(Estimate First, Estimate Second)> pairs)
    {
        (Estimate First, Estimate Second)[] both = [.. pairs.Where(pair => double.IsFinite(pair.First.Value + pair.Second.Value))];
        double largest = both.Select(pair => Math.Max(
            Math.Abs(pair.First.Value - pair.Second.Value),
            Math.Max(Math.Abs(pair.First.Low - pair.Second.Low), Math.Abs(pair.First.High - pair.Second.High)))).DefaultIfEmpty().Max();
        return largest == 0 ? 0 : largest / both.Select(pair => pair.First.Value).StandardDeviation();
    }

    private static IEnumerable<double[]> ReadingsFor(SensorModel model)
    {
        var random = new Random(0);
        return Enumerable.Range(0, Readings / HeldReadings).SelectMany(_ => Enumerable.Repeat(
            model is FlowModel meter ? Draw(meter, random) : Draw((model as MemoryModel)?.Present ?? (RegressionModel)model, random),
            HeldReadings));
    }

    private static double[] Draw(FlowModel meter, Random random) =>
    [
        .. meter.DevelopedReading(LeastReynolds * Math.Pow(MostReynolds / LeastReynolds, random.NextDouble()))
            .Select((value, input) => input < meter.Probes.Count ? value * (1 + (ProbeNoise * random.NextDouble())) : value),
    ];

    private static double[] Draw(RegressionModel model, Random random)
    {
        Domain domain = model.Compiled[0].Stored.Domain;
        double[] Anchor() => domain.Unwhiten(domain.Anchors[random.Next(domain.Anchors.Count)]);
        return model.Encoding.Collapse([.. Anchor().Zip(Anchor(), (near, far) => double.Lerp(near, far, ShareMoved))
            .Zip(model.Columns, (scaled, column) => column.Scaling.Restore(scaled))]);
    }
}
