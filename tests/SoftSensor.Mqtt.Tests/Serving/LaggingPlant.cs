using System.Collections.Concurrent;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Tables;

namespace SoftSensor.Mqtt.Tests.Serving;

/// <summary>Simulated plants that are read at 5 Hz, and whose output follows two inputs with a lag of 3 s.</summary>
internal static class LaggingPlant
{
    public const double Step = 0.2;

    private const double LagSeconds = 3, Noise = 0.3;

    private static readonly ConcurrentDictionary<string, Lazy<SensorModel>> Models = new();

    /// <summary>Set points that jump and are read exactly; the same with noise and a dead time; and inputs that wander.</summary>
    public static string[] Kinds => ["steps", "delayed", "smooth"];

    public static SensorModel Model(string kind) => Models.GetOrAdd(kind, _ => new(() => Fit(kind))).Value;

    public static Row[] Run(string kind, int count, int seed, double range = 0.9)
    {
        var random = new Random(seed);
        double Draw() => 5 + (5 * range * ((2 * random.NextDouble()) - 1));
        (double a, double b, double toA, double toB, double truth) = (5, 5, 5, 5, double.NaN);
        var onTheWay = new Queue<double>();
        var rows = new Row[count];
        for (int row = 0; row < count; row++)
        {
            (toA, toB) = (random.Next(30) == 0 ? Draw() : toA, random.Next(40) == 0 ? Draw() : toB);
            (a, b) = kind == "smooth" ? (a + ((toA - a) / 8), b + ((toB - b) / 8)) : (toA, toB);
            onTheWay.Enqueue(20 + (4 * a) + (kind == "steps" ? 2 * b : 0.3 * a * b));
            double drive = kind == "delayed" && onTheWay.Count <= 10 ? onTheWay.Peek() : onTheWay.Dequeue();
            truth = row == 0 ? drive : drive + ((truth - drive) * Math.Exp(-Step / LagSeconds));
            double jitter = kind == "delayed" ? 0.02 : 0;
            rows[row] = new Row(row * Step, a + (jitter * random.NextDouble()), b + (jitter * random.NextDouble()), truth);
        }

        return rows;
    }

    private static SensorModel Fit(string kind)
    {
        Row[] log = Run(kind, 3000, seed: 1, range: 1);
        var random = new Random(2);
        double Measure(Row row) =>
            row.Truth + (Noise * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble()));
        (Quantity, double[]) Column(string name, Func<Row, double> cell) => (new Quantity(name), [.. log.Select(cell)]);
        Table table = Table.FromColumns(
            kind,
            [Column("t", row => row.Seconds), Column("a", row => row.A), Column("b", row => row.B), Column("y", Measure)]);
        return ModelFitter.Fit(table, new FitOptions(["a", "b"], ["y"]) { Time = "t" }).Model;
    }

    internal sealed record Row(double Seconds, double A, double B, double Truth);
}
