using MathNet.Numerics.Distributions;
using SoftSensor.Calibration.Fitting;

namespace SoftSensor.Calibration.Tests.Fitting;

/// <summary>A simulated plant. It takes its inputs and a short time, and gives its output.</summary>
internal delegate double PlantStep(double[] inputs, double seconds);

/// <summary>Simulated plants of many kinds, each read once a second. Their inputs lie between -1 and 1.</summary>
internal static class LogPlants
{
    private const int Substeps = 20;

    /// <summary>A mass on a spring that stiffens, with a period of about 12 s.</summary>
    public static PlantStep Ringing()
    {
        (double place, double speed) = (0, 0);
        return (inputs, seconds) =>
        {
            speed += seconds * ((0.25 * (inputs[0] - place - (0.2 * place * place * place))) - (0.08 * speed));
            return place += seconds * speed;
        };
    }

    /// <summary>A level that sums its inflow, which comes through a lag.</summary>
    public static PlantStep Integrating()
    {
        (double level, double flow) = (0, 0);
        return (inputs, seconds) => level += seconds * 0.03 * (flow += seconds * (inputs[0] - flow) / 4);
    }

    /// <summary>A body that is heated, and cooled hard by a valve that opens above a set temperature.</summary>
    public static PlantStep Thermostat()
    {
        double temperature = 1.2;
        return (inputs, seconds) =>
            temperature += seconds * ((0.02 * (1 + inputs[0])) - (0.015 * temperature) - (0.3 * Math.Max(0, temperature - 1.4)));
    }

    /// <summary>A speed that is measured without its sign.</summary>
    public static PlantStep Rectified()
    {
        PlantStep drive = Lagging(5);
        return (inputs, seconds) => Math.Abs(drive(inputs, seconds) + 0.2);
    }

    /// <summary>A mixing tank, whose output is steep where the two streams balance.</summary>
    public static PlantStep Neutralising()
    {
        double excess = 0;
        return (inputs, seconds) => Math.Asinh(20 * (excess += seconds * 0.05 * (inputs[0] - inputs[1] - (2 * excess)))) / 3;
    }

    /// <summary>The first input through a lag. Any others are idle.</summary>
    public static PlantStep Lagging(double lag)
    {
        double value = 0;
        return (inputs, seconds) => value += seconds * (inputs[0] - value) / lag;
    }

    public static PlantStep Named(string kind) => kind switch
    {
        nameof(Ringing) => Ringing(),
        nameof(Integrating) => Integrating(),
        nameof(Thermostat) => Thermostat(),
        nameof(Rectified) => Rectified(),
        _ => Neutralising(),
    };

    /// <summary>A log whose inputs, a, b and so on, move smoothly between random settings that last about so many seconds.</summary>
    public static Bench Log(PlantStep plant, int seconds, int seed, int inputs = 1, double dwell = 12, double noise = 0.01, double step = 1)
    {
        (Random settings, Random errors) = (new(seed), new(-seed - 100));
        (double[] now, double[] wanted, double output) = (new double[inputs], new double[inputs], 0);
        List<double[]> rows = [];
        for (int tick = 0; tick < seconds * Substeps; tick++)
        {
            if (tick % (int)Math.Round(step * Substeps) == 0)
            {
                rows.Add([(double)tick / Substeps, Normal.Sample(errors, output, noise), .. now]);
            }

            wanted = Array.ConvertAll(wanted, old => settings.NextDouble() * dwell * Substeps < 1 ? (2 * settings.NextDouble()) - 1 : old);
            now = [.. now.Zip(wanted, (value, setting) => double.Lerp(value, setting, 0.5 / Substeps))];
            output = plant(now, 1.0 / Substeps);
        }

        string[] names = ["time", "y", .. Enumerable.Range(0, inputs).Select(input => $"{(char)('a' + input)}")];
        return new Bench(new(names.Select((name, column) => KeyValuePair.Create(name, rows.Select(row => row[column]).ToArray()))));
    }

    public static FitResult FitLog(this Bench log) => log.Fit(log.Options with { Time = "time" });

    /// <summary>Each row's estimate and quality, with the log's inputs sent to a new sensor.</summary>
    public static (Estimate Estimate, Quality Quality, string[] Flags)[] Through(
        this Bench log, SensorModel model, SensorOptions options = null)
    {
        (Sensor sensor, var estimates) = (new SensorFleet(model, options ?? new()).CreateSensor(), new Estimate[1]);
        return [.. log["time"].Select((time, row) =>
        {
            Quality quality = sensor.Update(time, [.. model.Inputs.Select(input => log[input.Name][row])], estimates);
            return (estimates[0], quality, sensor.Flags.ToArray());
        })];
    }
}
