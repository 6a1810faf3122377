using SoftSensor.Calibration.Flow.Learning;
using SoftSensor.Calibration.Flow.Meters;
using SoftSensor.Calibration.Flow.Sections;
using SoftSensor.Calibration.Flow.Weights;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Tests.Flow;

/// <summary>The shipped meter, built once, and ways to read it.</summary>
internal static class Bench
{
    public static Meter Meter { get; } = MeterFile.Read(Repository.File("config/meter.json"));

    public static MeterFit Calibration { get; } = MeterFit.Of(Meter);

    public static FlowModel Model => Calibration.Model;

    /// <summary>The library's first ten flows: wide bends, cones and straight pipes.</summary>
    public static SectionLibrary Mild { get; } = SectionLibrary.Shipped with { Sections = [.. SectionLibrary.Shipped.Sections.Take(100)] };

    /// <summary>The next six: valves, orifices and swirl.</summary>
    public static SectionLibrary Severe { get; } = Mild with { Sections = [.. SectionLibrary.Shipped.Sections.Skip(100).Take(60)] };

    public static Meter WithRings(params (double R, int Count)[] rings) =>
        Meter with { Probes = Meter.Number(rings.SelectMany(ring => new Ring(ring.R, 0, ring.Count, 0).Points())) };

    /// <summary>The reading of developed flow, which is reversed if the Reynolds number is negative.</summary>
    public static SimulatedReading Developed(this FlowModel model, double reynolds, RadialProfile profile = null)
    {
        profile ??= DevelopedFlow.At(Math.Abs(reynolds), model.Pipe.RelativeRoughness).Profile;
        double bulk = model.Pipe.BulkSpeedAt(reynolds);
        return new SimulatedReading([.. model.Probes.Select(probe => bulk * profile.At(probe.R))], bulk * model.Pipe.Area);
    }

    public static SimulatedReading Behind(this FlowModel model, string sectionId, double turn = 0) =>
        SectionLibrary.Shipped.Sections.Single(section => section.Id == sectionId).Read(model.Pipe, model.Probes, turn);

    public static SimulatedReading With(this SimulatedReading reading, Func<double, double> fault, params int[] probes) =>
        reading with { Speeds = [.. reading.Speeds.Select((speed, probe) => probes.Contains(probe) ? fault(speed) : speed)] };

    public static Result Apply(this SensorModel model, SimulatedReading reading)
    {
        Estimator estimator = model.CreateEstimator();
        var estimates = new Estimate[1];
        Quality quality = estimator.Estimate(reading.Speeds, estimates);
        return new Result(estimates[0], quality, estimator.Flags.ToArray(), reading.Flow);
    }

    internal sealed record Result(Estimate Flow, Quality Quality, string[] Flags, double Truth)
    {
        public double Error => (Flow.Value / Truth) - 1;

        public double HalfWidth => (Flow.High - Flow.Low) / 2 / Math.Abs(Truth);

        public bool Covers => Flow.Low <= Truth && Truth <= Flow.High;
    }
}
