using SoftSensor.Calibration.Tables;
using SoftSensor.Cli.Demo;
using SoftSensor.Testing;

namespace SoftSensor.Benchmarks.Workloads;

/// <summary>Rows of inputs and NOx: the gas turbine's where ../shared has them, and otherwise the simulated engine's.</summary>
internal sealed record EmissionData(string[] Inputs, double[][] Points, double[] Values)
{
    public const string Output = "NOX";
    private const string Turbine = "../shared/data/gas-turbine";

    public static string Source => Directory.Exists(Turbine) ? "gas turbine NOx" : "simulated engine NOx";

    public static EmissionData Test() => Directory.Exists(Turbine) ? Read("test-1000.csv") : Simulate(Fixtures.ReadingCount, seed: 2);

    public static EmissionData Training(int rows) =>
        !Directory.Exists(Turbine) ? Simulate(rows, seed: 1)
        : File.Exists($"{Turbine}/train-{rows}.csv") ? Read($"train-{rows}.csv")
        : Read("gt_2011.csv").Thinned(rows);

    /// <summary>As if each input had several instruments, each with an error of a tenth of the input's range.</summary>
    public EmissionData WithEachInputRepeated(int times)
    {
        var random = new Random(Points.Length);
        double[] ranges = [.. Inputs.Select((_, input) => Points.Max(point => point[input]) - Points.Min(point => point[input]))];
        return new EmissionData(
            [.. Inputs.SelectMany(name => Enumerable.Range(1, times).Select(copy => $"{name}_{copy}"))],
            [.. Points.Select(point => point.SelectMany((value, input) => Enumerable.Range(0, times).Select(
                _ => value + ((random.NextDouble() - 0.5) * ranges[input] / 10))).ToArray())],
            Values);
    }

    public void WriteTable(string path) =>
        File.WriteAllLines(
            path,
            Points.Zip(Values, (point, value) => string.Join(',', point.Append(value))).Prepend(string.Join(',', Inputs.Append(Output))));

    public double Rmse(IEnumerable<double> estimates) =>
        Math.Sqrt(Values.Zip(estimates, (value, estimate) => Math.Pow(value - estimate, 2)).Average());

    private static EmissionData Read(string file)
    {
        Table table = Table.Read(Path.Combine(Turbine, file));
        string[] inputs = [.. table.ColumnNames.Except(["CO", Output])];
        double[][] columns = [.. inputs.Select(name => table.Column(name).ToNumbers())];
        return new EmissionData(
            inputs,
            [.. Enumerable.Range(0, table.RowCount).Select(row => Array.ConvertAll(columns, column => column[row]))],
            table.Column(Output).ToNumbers());
    }

    private static EmissionData Simulate(int rows, int seed)
    {
        double[][] campaign = [.. EngineRecords.Campaign(rows, seed)];
        int inputs = DieselEngine.Inputs.Count;
        return new EmissionData(
            [.. DieselEngine.Inputs.Select(input => input.Name)],
            [.. campaign.Select(row => row[..inputs])],
            [.. campaign.Select(row => row[inputs])]);
    }

    private EmissionData Thinned(int rows)
    {
        int[] kept = [.. Enumerable.Range(0, rows).Select(row => row * Points.Length / rows)];
        return new EmissionData(Inputs, [.. kept.Select(row => Points[row])], [.. kept.Select(row => Values[row])]);
    }
}
