using MathNet.Numerics.Distributions;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Faults;
using SoftSensor.Calibration.Fitting.Logs.Rows;
using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Tests.Fitting;

public enum Plant
{
    Lag,
    Static,
    DeadTime,
    Product,
    Peaky,
    Rings,
    Drifts,
    Coarse,
    Floor,
    Stops,
    Overflows,
    Relay,
    Integrates,
    Backlash,
}

/// <summary>A simulated log at 1 Hz. Its inputs a and b move between random settings, and any others are idle.</summary>
internal sealed class SimulatedLog
{
    private readonly Random random;
    private readonly double noise;

    /// <param name="noise">The analyser's standard deviation. The output's is about 10.</param>
    /// <param name="inSteps">Whether the inputs jump to each setting, rather than glide.</param>
    public SimulatedLog(Plant plant, int seed, int rows = 3000, double noise = 0.5, int idle = 0, bool inSteps = false)
    {
        (random, this.noise) = (new Random(seed), noise);
        Inputs = [.. Enumerable.Range(0, 2 + idle).Select(_ => Wander(rows, inSteps ? 1 : 0.3))];
        (double[] a, double[] b) = (Inputs[0], Inputs[1]);
        bool IsStanding(int row) => plant == Plant.Stops && row % 2000 is > 900 and < 1050;
        (double state, double speed, double drift) = (50, 0, 0);
        Truth = new double[rows];
        for (int row = 0; row < rows; row++)
        {
            (a[row], b[row]) = IsStanding(row) ? (-0.3, 0) : (a[row], b[row]);
            double Steady(int at) => 25 + (25 * Math.Sin(2 * a[at])) + (20 * b[at] * b[at]);
            double steady = Steady(row);
            speed += (0.09 * (steady - state)) - (0.12 * speed);
            drift = (0.997 * drift) + Normal.Sample(random, 0, 0.2);
            state = plant switch
            {
                Plant.Static => steady,
                Plant.DeadTime => double.Lerp(state, Steady(Math.Max(0, row - 25)), 0.3),
                Plant.Product => double.Lerp(state, 20 + (55 * a[row] * b[row]), 0.2),
                Plant.Peaky => double.Lerp(state, 2 + (0.4 * Math.Exp(3 * (a[row] + b[row]))), 0.5),
                Plant.Rings => state + speed,
                Plant.Stops => double.Lerp(state, IsStanding(row) ? 0 : steady, 0.3),
                Plant.Overflows => Math.Min(55, double.Lerp(state, steady, 0.12)),
                Plant.Relay => a[row] > 0.6 ? 60 : a[row] < 0.4 || row == 0 ? 40 : state,
                Plant.Integrates => (0.999 * state) + 0.05 + (Math.Abs(a[row] - 0.5) < 0.1 ? 0 : a[row] - 0.5),
                Plant.Backlash => Math.Clamp(state, steady - 3, steady + 3),
                _ => double.Lerp(state, steady, 0.12),
            };
            Truth[row] = plant == Plant.Drifts ? state + drift : plant == Plant.Floor ? Math.Max(0, state - 45) : state;
        }

        Y = Array.ConvertAll(Truth, value => plant switch
        {
            Plant.Coarse => 3 * Math.Round(Read(value) / 3),
            Plant.Floor or Plant.Stops => value < 0.01 ? 0 : Math.Max(0, Read(value)),
            Plant.Peaky => Math.Round(value + ((Read(value) - value) * value / 10), 4),
            _ => Read(value),
        });
    }

    public double[][] Inputs { get; }

    public double[] Truth { get; }

    public double[] Y { get; }

    public FitOptions Options => new([.. Inputs.Select((_, input) => $"x{input}")], ["y"]) { Time = "time" };

    public Table Table => Table.FromColumns("log.csv",
    [
        (new Quantity("time"), [.. Y.Select((_, row) => (double)row)]),
        .. Inputs.Select((values, input) => (new Quantity($"x{input}"), values)),
        (new Quantity("y"), Y),
    ]);

    public OutputScreen Screen() =>
        OutputScreen.Of(new LogRows(TrainingColumns.Read(new TableStack([Table]), Options), Options, []), Options, default)[0];

    public SimulatedLog Frozen(int first, int count) => Set(row => row >= first && row < first + count ? Y[first] : Y[row]);

    /// <summary>The analyser draws a gas instead, and follows it in and out with a lag of 3 s.</summary>
    public SimulatedLog OnGas(int first, int count, double level)
    {
        double share = 0;
        return Set(row => (share = double.Lerp(share, row >= first && row < first + count ? 1 : 0, 0.28)) < 1e-6
            ? Y[row]
            : Read(double.Lerp(Truth[row], level, share)));
    }

    /// <summary>From each start, the analyser reads zero gas for some rows, and then span gas for as many.</summary>
    public SimulatedLog Checked(int[] starts, int rows, double span) => Set(row =>
        row - starts.LastOrDefault(start => start <= row, -2 * rows) is var since && since < 2 * rows
            ? Read(since < rows ? 0 : span) : Y[row]);

    public SimulatedLog Clipped(double top) => Set(row => Math.Min(top, Y[row]));

    public SimulatedLog Wrong(int[] rows, double by) => Set(row => rows.Contains(row) ? Y[row] + (row % 7 < 4 ? by : -by) : Y[row]);

    public SimulatedLog Sampled(int every) => Set(row => row % every == 0 ? Y[row] : double.NaN);

    public SimulatedLog Held(int every) => Set(row => Y[row - (row % every)]);

    public SimulatedLog Interpolated(int every, int decimals = 4) => Set(row => row - (row % every) is var knot && knot + every < Y.Length
        ? Math.Round(double.Lerp(Y[knot], Y[knot + every], (double)(row - knot) / every), decimals)
        : row == knot ? Y[row] : double.NaN);

    public SimulatedLog Early(int rows) => Set(row => row + rows < Y.Length ? Y[row + rows] : double.NaN);

    private SimulatedLog Set(Func<int, double> value)
    {
        Enumerable.Range(0, Y.Length).Select(value).ToArray().CopyTo(Y, 0);
        return this;
    }

    private double Read(double value) => Math.Round(value + (noise * Normal.Sample(random, 0, 1)), 4);

    private double[] Wander(int rows, double pace)
    {
        (double setting, double value) = (0.5, 0.5);
        return [.. Enumerable.Range(0, rows).Select(
            _ => value = double.Lerp(value, setting = random.NextDouble() < 0.04 ? random.NextDouble() : setting, pace))];
    }
}
