using SoftSensor.Benchmarks.Comparison;
using SoftSensor.Calibration.Flow.Learning;
using SoftSensor.Calibration.Flow.Meters;
using SoftSensor.Calibration.Flow.Sections;
using SoftSensor.Flow;

namespace SoftSensor.Benchmarks.Workloads;

/// <summary>The sensors that are timed, each built once. Paths are relative to the root of the checkout.</summary>
internal static class Fixtures
{
    public const int ReadingCount = 1000;
    public const int TrainingRows = 267;

    public static Workload Flow => field ??= BuildFlow();

    /// <summary>What `softsensor fit` makes by default.</summary>
    public static Workload Auto =>
        field ??= new Workload(SensorModel.Load(Fit(EmissionData.Training(TrainingRows)).Model), EmissionData.Test().Points);

    public static MaternCase Matern => field ??= new MaternCase(Auto, EmissionData.Training(TrainingRows));

    /// <summary>Far behind a fitting, where readings are clean. Just behind one, each also goes through the probe screen.</summary>
    public static FlowStream CleanStream()
    {
        var model = (FlowModel)Flow.Model;
        Section farthest = SectionLibrary.Shipped.Sections.Where(section => section.IsTurbulent).MaxBy(section => section.Distance)!;
        return new FlowStream(model, farthest.Read(model.Pipe, model.Probes, turnDegrees: 0).Speeds);
    }

    /// <summary>A path for a file that the benchmarks make.</summary>
    public static string Scratch(string name) => Path.Combine(Directory.CreateDirectory("artifacts/compare").FullName, name);

    /// <summary>Runs the whole `fit` command as a user would, start-up included.</summary>
    public static (string Model, double Nanoseconds) Fit(EmissionData data, string? tool = null)
    {
        string name = $"fit-{data.Points.Length}x{data.Inputs.Length}", table = Scratch($"{name}.csv"), model = Scratch($"{name}.json");
        data.WriteTable(table);
        return (
            model,
            Timing.Once(() => Programs.Run(
                tool ?? Programs.Tool, "fit", table, "--inputs", string.Join(',', data.Inputs), "--outputs", EmissionData.Output, "--out",
                model)));
    }

    /// <summary>The middle one of three runs.</summary>
    public static (string Model, double Nanoseconds) TimeFit(EmissionData data, string? tool = null) =>
        Enumerable.Range(0, 3).Select(_ => Fit(data, tool)).OrderBy(fit => fit.Nanoseconds).ElementAt(1);

    private static Workload BuildFlow()
    {
        FlowModel model = MeterFit.Of(MeterFile.Read("config/meter.json")).Model;

        // The first ten flows, behind wide bends and cones, so that the readings stay the same as the library grows.
        Section[] sections = [.. SectionLibrary.Shipped.Sections.Take(100).Where(section => section.IsTurbulent)];
        return new Workload(
            model,
            [.. Section.Turns(ReadingCount).Select(
                (turn, index) => sections[index % sections.Length].Read(model.Pipe, model.Probes, turn).Speeds)]);
    }
}
