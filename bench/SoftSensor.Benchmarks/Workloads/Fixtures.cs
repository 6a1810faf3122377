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
    public static Workload Auto => field ??= Emission();

    public static Workload Compact => field ??= Emission("--compact");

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
    public static (string Model, double Nanoseconds) Fit(EmissionData data, string? tool = null, params string[] options)
    {
        string name = $"fit-{data.Points.Length}x{data.Inputs.Length}{string.Concat(options)}";
        (string table, string model, string program) = (Scratch($"{name}.csv"), Scratch($"{name}.json"), tool ?? Programs.Tool);
        data.WriteTable(table);
        string[] arguments = ["fit", table, "--inputs", string.Join(',', data.Inputs), "--outputs", EmissionData.Output, "--out", model];
        return (model, Timing.Once(() => Programs.Run(program, [.. arguments, .. options])));
    }

    private static Workload Emission(params string[] options) =>
        new(SensorModel.Load(Fit(EmissionData.Training(TrainingRows), tool: null, options).Model), EmissionData.Test().Points);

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
