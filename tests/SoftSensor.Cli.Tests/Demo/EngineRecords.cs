using MathNet.Numerics.Distributions;
using SoftSensor.Cli.Demo;

namespace SoftSensor.Testing;

/// <summary>Makes tables and logs of the demo's engine, such as those in config/engine.</summary>
internal static class EngineRecords
{
    private const double NoiseShare = 0.01, NoiseFloor = 2;

    /// <summary>A Latin hypercube of measured points, each row holding the inputs and then the outputs.</summary>
    public static IEnumerable<double[]> Campaign(int points, int seed)
    {
        var random = new Random(seed);
        int[][] strata = [.. DieselEngine.Inputs.Select(_ => Enumerable.Range(0, points).ToArray())];
        Array.ForEach(strata, random.Shuffle);
        for (int point = 0; point < points; point++)
        {
            double[] settings = DieselEngine.Settings([.. strata.Select(order => (order[point] + random.NextDouble()) / points)]);
            yield return [.. settings, .. Measure(settings, random)];
        }
    }

    /// <summary>A recording, each row holding the time, the inputs and the analyser's reading.</summary>
    public static IEnumerable<double[]> Log(int rows, int seed)
    {
        var noise = new Random(seed);
        return DriveCycle.Drive(seed).Take(rows).Select(double[] (moment, row) =>
        [
            row / DriveCycle.StepsPerSecond,
            .. moment.Inputs,
            Math.Round(Normal.Sample(noise, moment.Truth[0], double.Hypot(NoiseShare * moment.Truth[0], NoiseFloor)), 1),
        ]);
    }

    /// <summary>What the analysers read: the emissions, with a noise that is partly proportional and partly fixed.</summary>
    private static double[] Measure(ReadOnlySpan<double> settings, Random random)
    {
        double[] exact = DieselEngine.Emissions(settings);
        return [Read(exact[0], 0.02, 2, 1), Read(exact[1], 0.03, 0.008, 3), Read(exact[2], 0.025, 2, 1)];

        double Read(double value, double share, double floor, int decimals) =>
            Math.Round(
                Math.Max(0, value + (double.Hypot(share * value, floor) * Normal.Sample(random, 0, 1))),
                decimals);
    }
}
