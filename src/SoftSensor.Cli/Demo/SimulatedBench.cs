using System.Diagnostics;
using MathNet.Numerics.Distributions;
using SoftSensor.Calibration.Flow.Sections;
using SoftSensor.Cli.Serving;
using SoftSensor.Flow;
using SoftSensor.Mqtt.Options;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Cli.Demo;

/// <summary>
/// Three simulated pipes, and a simulated engine on the bench and on the road. Now and then a probe sticks or the engine
/// overspeeds, to show the flags.
/// </summary>
internal sealed class SimulatedBench
{
    private const double ProbeNoise = 0.002;
    private const int FailingProbe = 9;
    private const int DriveSeed = 3;

    private readonly Random random = new(1);

    public SimulatedBench(ServiceSettings service)
    {
        MqttSensorOptions pipe = SensorChoice.Pick(service, "pipe"), engine = SensorChoice.Pick(service, "engine");
        var meter = SensorModel.Load(pipe.ModelFile!) as FlowModel
            ?? throw pipe.Invalid("Model", "must be a flow meter's model for the demo.");
        SensorModel emissions = SensorModel.Load(engine.ModelFile!);
        if (!emissions.Inputs.SequenceEqual(DieselEngine.Inputs) || !emissions.Outputs.SequenceEqual(DieselEngine.Outputs))
        {
            throw engine.Invalid("Model", "must have the simulated engine's inputs and outputs for the demo.");
        }

        MqttSensorOptions road = SensorChoice.Pick(service, "drive");
        IEnumerator<Moment> drive = DriveCycle.Drive(DriveSeed).GetEnumerator();
        Assets =
        [
            Pipe("straight", "straight", diameters: 25, period: 31),
            Pipe("bend", "bend90", diameters: 5, period: 23, isFailing: seconds => seconds % 20 is > 8 and < 14),
            Pipe("swirl", "double_bend", diameters: 10, period: 41),
            new("engine", emissions, SensorChoice.ReadingsTopic(engine, "engine"), EngineAt),
            new("drive", SensorModel.Load(road.ModelFile!), SensorChoice.ReadingsTopic(road, "drive"), _ => Next(drive)),
        ];

        SimulatedAsset Pipe(string name, string geometry, double diameters, double period, Predicate<double>? isFailing = null)
        {
            Section section = SectionLibrary.Shipped.Sections.Where(section => section.Geometry == geometry).MinBy(
                section => Math.Abs(section.Distance - diameters))!;
            return new($"pipe {name}", meter, SensorChoice.ReadingsTopic(pipe, name), seconds =>
            {
                (double[] speeds, double flow) =
                    section.Read(meter.Pipe, meter.Probes, 20, section.Reynolds * (1 + (0.08 * Wave(seconds, period))));
                double[] noisy = Array.ConvertAll(speeds, speed => speed * Normal.Sample(random, 1, ProbeNoise));
                noisy[FailingProbe % noisy.Length] *= isFailing?.Invoke(seconds) == true ? 0 : 1;
                return new Moment(noisy, [flow]);
            });
        }
    }

    public IReadOnlyList<SimulatedAsset> Assets { get; }

    private static Moment EngineAt(double seconds)
    {
        // Periods with no common factor take the engine all over its map.
        double[] levers = [.. new double[] { 37, 29, 19, 43, 53, 23, 47 }.Select(period => 0.5 + (0.35 * Wave(seconds, period)))];
        levers[DieselEngine.SpeedLever] += 1.1 * Math.Exp(-Math.Pow(((seconds % 53) - 20) / 2, 2));
        double[] settings = DieselEngine.Settings(levers);
        return new Moment(settings, DieselEngine.Emissions(settings));
    }

    private static Moment Next(IEnumerator<Moment> moments) => moments.MoveNext() ? moments.Current : throw new UnreachableException();

    private static double Wave(double seconds, double period) => Math.Sin(2 * Math.PI * seconds / period);
}
