using MathNet.Numerics.Distributions;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Tests.Fitting.Selecting;

/// <summary>A simulated plant with the tags x0, x1 and so on, of which only the first few move its output y.</summary>
/// <param name="Name">What is hard about it.</param>
/// <param name="Real">How many tags matter.</param>
/// <param name="Response">The output's steady value, from tags of unit variance.</param>
internal sealed record WidePlant(string Name, int Real, Func<double[], double> Response)
{
    public static IReadOnlyList<WidePlant> All { get; } = [.. SteadyPlants(), .. Logs()];

    public int Idle { get; init; } = 30;

    public int Samples { get; init; } = 200;

    public double Noise { get; init; } = 0.1;

    /// <summary>The rows of a log, or 0 for steady points.</summary>
    public int Steps { get; init; }

    public int Runs { get; init; } = 1;

    /// <summary>The output's lag in steps.</summary>
    public double Lag { get; init; } = 12;

    /// <summary>The first tag's dead time in steps. Each further tag's is 5 longer.</summary>
    public int DeadTime { get; init; } = 8;

    /// <summary>About how many steps a real tag takes to change. Idle ones take from 3 to 1,000.</summary>
    public double Pace { get; init; } = 40;

    /// <summary>The standard deviation that a random walk in the output reaches by the end.</summary>
    public double Drift { get; init; }

    /// <summary>The share of the samples that are wrong by far.</summary>
    public double Wrong { get; init; }

    /// <summary>How many of the idle tags are noisy copies of real ones.</summary>
    public int Copies { get; init; }

    public string[] Tags => [.. Enumerable.Range(0, Real + Idle).Select(tag => $"x{tag}")];

    public FitOptions Options => new(Tags, ["y"]) { Select = true, Time = Steps > 0 ? "time" : null, Run = Runs > 1 ? "run" : null };

    public static WidePlant Named(string name) => All.Single(plant => plant.Name == name);

    public static Table ToTable(Dictionary<string, double[]> columns) =>
        Table.FromColumns("plant", columns.Select(column => (new Quantity(column.Key), column.Value)));

    public Table Simulate(int seed) => ToTable(Columns(seed));

    public Dictionary<string, double[]> Columns(int seed)
    {
        var random = new Random(seed);
        int rows = Math.Max(Steps, Samples);
        double Gauss() => Normal.Sample(random, 0, 1);
        double[] Tag(int tag)
        {
            double keep = Math.Exp(-1 / (tag < Real ? Pace * (0.5 + random.NextDouble()) : 3 * Math.Pow(333, random.NextDouble())));
            double value = Gauss();
            return [.. Enumerable.Range(0, rows).Select(_ => Steps == 0
                ? Math.Sqrt(12) * (random.NextDouble() - 0.5)
                : value = (keep * value) + (Math.Sqrt(1 - (keep * keep)) * Gauss()))];
        }

        double[][] tags = [.. Enumerable.Range(0, Real + Idle).Select(Tag)];
        for (int copy = 0; copy < Copies; copy++)
        {
            tags[Real + copy] = [.. tags[copy % Real].Select(value => value + (0.05 * Gauss()))];
        }

        double[] measured = new double[rows];
        (double level, double drift) = (0, 0);
        for (int row = 0; row < rows; row++)
        {
            int Delayed(int tag) => Steps == 0 ? row : Math.Max(0, row - DeadTime - (5 * tag));
            double steady = Response([.. tags.Take(Real).Select((values, tag) => values[Delayed(tag)])]);
            level = Steps == 0 || row == 0 ? steady : double.Lerp(level, steady, 1 / Lag);
            drift += Drift * Gauss() / Math.Sqrt(rows);
            double error = (Noise * Gauss()) + (random.NextDouble() < Wrong ? 10 * Gauss() : 0);
            measured[row] = (row + 1) % (rows / Samples) == 0 ? level + drift + error : double.NaN;
        }

        return new(Tags.Zip(tags, KeyValuePair.Create))
        {
            ["y"] = measured,
            ["time"] = [.. Enumerable.Range(0, rows).Select(row => (double)row)],
            ["run"] = [.. Enumerable.Range(0, rows).Select(row => (double)(row * Runs / rows))],
        };
    }

    private static double Bent(double[] x) => x[0] + Math.Tanh(x[1]) + (0.2 * x[0] * x[0]);

    private static double Friedman(double[] x) => Array.ConvertAll(x, value => 0.5 + (value / Math.Sqrt(12))) is var u
        ? (10 * Math.Sin(Math.PI * u[0] * u[1])) + (20 * Math.Pow(u[2] - 0.5, 2)) + (10 * u[3]) + (5 * u[4])
        : 0;

    private static WidePlant[] SteadyPlants() =>
    [
        new("steady", 2, Bent),
        new("steady, 150 tags", 2, Bent) { Idle = 148 },
        new("steady, 40 points", 2, Bent) { Samples = 40 },
        new("steady square, product and sine", 4, x => (x[0] * x[0]) + (x[1] * x[2]) + Math.Sin(4 * x[3])),
        new("steady product of three", 3, x => x[0] * x[1] * x[2]) { Idle = 5 },
        new("steady Friedman", 5, Friedman) { Noise = 1, Idle = 95 },
        new("steady weak input", 3, x => Bent(x) + (0.05 * x[2])),
        new("steady, 20 small effects", 20, x => x.Sum() / 5) { Noise = 0.7, Idle = 10 },
        new("steady wrong samples", 3, x => Bent(x) + (0.1 * x[2])) { Wrong = 0.04 },
        new("steady copies", 2, Bent) { Copies = 10 },
        new("steady exact", 3, x => Math.Exp(x[0]) * (2 + x[1]) + (0.01 * x[2])) { Noise = 0 },
    ];

    private static IEnumerable<WidePlant> Logs() => new WidePlant[]
    {
        new("log", 2, Bent),
        new("log, 100 tags", 2, Bent) { Idle = 98 },
        new("log square and product", 3, x => (x[0] * x[0]) + (x[1] * x[2])),
        new("log sine", 2, x => x[0] + Math.Sin(2 * x[1])),
        new("log weak input", 3, x => Bent(x) + (0.15 * x[2])),
        new("log drift", 2, Bent) { Drift = 1.5 },
        new("log wrong samples", 2, Bent) { Wrong = 0.04 },
        new("log slow tags", 2, Bent) { Pace = 1500 },
        new("log long lag", 2, Bent) { Lag = 200, DeadTime = 100 },
        new("log fast square", 2, x => x[0] + (x[1] * x[1])) { Pace = 3, Lag = 30, Noise = 0.05 },
        new("log copies", 2, Bent) { Copies = 10 },
        new("log, 6 recordings", 2, Bent) { Runs = 6 },
        new("log, 8 inputs", 8, x => x.Select((value, at) => value / (1 + (0.4 * at))).Sum()),
        new("log measured in every row", 4, x => Bent(x) + (0.3 * x[2] * x[0]) + (0.07 * x[3])) { Samples = 6000 },
    }.Select(plant => plant with { Steps = 6000 });
}
