using System.Globalization;

namespace SoftSensor.Cli.Tests.Export;

/// <summary>A simulated table in a folder of its own, and the models that the tool fits to it.</summary>
internal sealed class Plant : IDisposable
{
    public Plant(string header, IEnumerable<object[]> rows) => Path = Folder.Write(
        "plant.csv",
        string.Join('\n', rows.Select(row => string.Join(',', row.Select(cell => Convert.ToString(cell, CultureInfo.InvariantCulture))))
            .Prepend(header)));

    public TempFolder Folder { get; } = new();

    public string Path { get; }

    public string ModelPath => Folder.File("model.json");

    /// <summary>Steady points. The input c follows a and b, and y is measured in only some of the rows that have z.</summary>
    public static Plant Steady(int rows = 60, int seed = 1)
    {
        var random = new Random(seed);
        return new Plant("a,b,c,fuel,mode,y,z,rare", Enumerable.Range(0, rows).Select(row =>
        {
            (double a, double b, int fuel) = (1000 + (200 * random.NextDouble()), 1 + random.NextDouble(), row % 3);
            double y = Math.Sin(a / 60) + (b * b) + (0.3 * fuel) + (0.1 * random.NextDouble());
            return new object[]
            {
                a, b, (a / 200) + b + (0.02 * random.NextDouble()), new[] { "gas", "oil", "coal" }[fuel], row % 10 == 9 ? 0 : 1,
                y, Math.Exp(y / 2) + (0.1 * random.NextDouble()), row % 3 == 0 ? y : "",
            };
        }));
    }

    /// <summary>A log in which y lags a, z rings after b, idle matters to neither, and gappy is blank in every other row.</summary>
    public static Plant Log(int rows, int seed)
    {
        var random = new Random(seed);
        (double[] inputs, double[] wanted, double y, double z, double speed) = (new double[4], new double[4], 0, 0, 0);
        return new Plant("time,a,b,idle,gappy,y,z", Enumerable.Range(0, rows).Select(row =>
        {
            wanted = Array.ConvertAll(wanted, old => random.Next(12) == 0 ? random.NextDouble() : old);
            inputs = [.. inputs.Zip(wanted, (now, setting) => double.Lerp(now, setting, 0.4))];
            y += ((inputs[0] * inputs[0]) + (0.2 * inputs[3]) - y) / 6;
            z += speed += (0.25 * (inputs[1] - z)) - (0.1 * speed);
            return new object[]
            {
                row / 2.0, 1 + inputs[0], 1 + inputs[1], 1 + inputs[2], row % 2 == 0 ? 1 + inputs[3] : "",
                y + (0.02 * random.NextDouble()), z + (0.02 * random.NextDouble()),
            };
        }));
    }

    public async Task<SensorModel> Fit(params string[] options)
    {
        await ToolRun.Succeeds(["fit", Path, "--out", ModelPath, .. options]);
        return SensorModel.Load(ModelPath);
    }

    public void Dispose() => Folder.Dispose();
}
