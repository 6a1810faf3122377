using SoftSensor.Flow;
using SoftSensor.Formulas;
using SoftSensor.Memory;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Export;

/// <summary>Measures what singles cost a model, by running its C beside a sensor on readings like its calibration's.</summary>
internal static class ExportTrial
{
    public const int Readings = 500;

    /// <summary>Each point is held for this many readings, so that a memory goes through transients.</summary>
    private const int HeldReadings = 5;

    /// <summary>A point lies this share of the way from one of the calibration's to another.</summary>
    private const double ShareMoved = 0.1;

    private const double LeastReynolds = 1e4, MostReynolds = 1e6, ProbeNoise = 0.01;

    /// <summary>The difference in each output.</summary>
    /// <exception cref="CompilerException">It cannot be compiled, or not for this process.</exception>
    public static Difference[] Of(CExport export, CCompiler native) =>
        LoadedExport.Use<Difference[]>(export, native, exported =>
        {
            SensorModel model = export.Model;
            (Sensor sensor, int outputs) = (model.CreateSensor(), model.Outputs.Count);
            (Estimate[] Exact, Estimate[] Single)[] rows = [.. ReadingsFor(model).Select((reading, row) =>
            {
                (Estimate[] exact, Estimate[] single) = (new Estimate[outputs], new Estimate[outputs]);
                sensor.Update(row * model.Fitted.StepSeconds, reading, exact);
                exported.Update(row * model.Fitted.StepSeconds, reading, single);
                return (exact, single);
            })];
            return [.. model.Outputs.Select((_, at) => Difference.Between(rows.Select(row => (row.Exact[at], row.Single[at]))))];
        });

    private static IEnumerable<double[]> ReadingsFor(SensorModel model)
    {
        (Random random, SensorModel fitted, FormulaSet? formulas) = (new(0), model.Fitted, FormulaSet.Of(model));
        int samples = formulas?.Samples.Values.FirstOrDefault()?.Length ?? 1;
        return Enumerable.Range(0, Readings / HeldReadings)
            .Select(_ => fitted is FlowModel meter
                ? Draw(meter, random)
                : Draw((fitted as MemoryModel)?.Present ?? (RegressionModel)fitted, random))
            .SelectMany(reading => Enumerable.Repeat(formulas?.Reading(reading, random.Next(samples)) ?? reading, HeldReadings));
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
