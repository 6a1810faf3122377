using static SoftSensor.Tests.StoredSamples;

namespace SoftSensor.Tests.Drift;

/// <summary>A burner that is read ten times an hour, with simulated errors of many kinds, and a reference each hour.</summary>
[Trait("Category", "Simd")]
public class TimedReferenceTests
{
    private const double Start = 1767225600, Step = 360;
    private const int Every = 10, Rows = 3000;

    private static readonly double[] Gains = [0, 0.03, 0.1, 0.3, 0.6, 1];

    private readonly Random random = new(1);

    [Theory]
    [InlineData("none", 1.05)]
    [InlineData("offset", 1.05)]
    [InlineData("walk", 1.1)]
    [InlineData("brief", 1.05)]
    [InlineData("lasting", 1.05)]
    [InlineData("smooth", 0.8)]
    [InlineData("ramp", 1.05)]
    [InlineData("by load", 0.9)]
    public void It_keeps_up_with_a_bias_update_tuned_in_hindsight_and_its_interval_is_honest(string kind, double mostRatio)
    {
        double[] errors = Errors(kind);

        Estimate[] ours = Run(Burner.CreateSensor(), errors), alone = Run(Burner.CreateSensor(), errors, every: int.MaxValue, from: 1);

        double rmse = Rms(row => Measured(errors, row) - ours[row].Value);
        double[] residuals = [.. alone.Select((estimate, row) => Measured(errors, row) - estimate.Value)];
        Assert.InRange(rmse / Gains.Min(gain => BiasUpdate(residuals, gain)), 0, mostRatio);
        int covered = ours.Where((one, row) => one.Low <= Measured(errors, row) && Measured(errors, row) <= one.High).Count();
        Assert.InRange(covered, 0.92 * Rows, Rows);
        Assert.InRange(ours.Average(Width) / rmse, 0, 6);
    }

    [Fact]
    public void The_interval_narrows_after_a_reference_and_grows_with_its_age()
    {
        Sensor sensor = Burner.CreateSensor();
        Run(sensor, Errors("smooth")[..1001]);
        double own = Width(Burner.CreateSensor().Take(Start, BurnerAt(Load(1000))).Estimate);

        int[] ages = [1, 5, 10, 30];
        double[] widths = [.. ages.Select(age => Width(sensor.Take(Time(1000 + age), BurnerAt(Load(1000))).Estimate))];

        Assert.Equal(widths.Order(), widths);
        Assert.InRange(widths[0], 0, own / 3);
        Assert.InRange(Width(sensor.Take(Time(5000), BurnerAt(Load(1000))).Estimate), own, 3 * own);
    }

    [Fact]
    public void References_that_come_at_one_hour_of_the_day_narrow_the_interval_only_around_it()
    {
        const double Day = 86400;
        Sensor sensor = Burner.CreateSensor();
        for (int day = -30; day <= 0; day++)
        {
            sensor.AddReference(Start + (day * Day), BurnerAt(60), [BurnerNox(60) + (0.2 * Normal())]);
        }

        double own = Width(Burner.CreateSensor().Take(Start, BurnerAt(60)).Estimate);
        double Share(double days) => Width(sensor.Take(Start + (days * Day), BurnerAt(60)).Estimate) / own;

        Assert.InRange(Share(0.5), 0.95, 1.5);
        Assert.InRange(Share(1), 0, 0.5);
    }

    [Fact]
    public void An_offset_that_a_burst_of_references_has_shown_outlasts_it()
    {
        Sensor sensor = Burner.CreateSensor();
        for (int second = 0; second < 30; second++)
        {
            sensor.AddReference(Start + second, BurnerAt(60), [BurnerNox(60) + 5 + (0.5 * Normal())]);
        }

        Assert.Equal(BurnerNox(60) + 5, sensor.Take(Start + 1e6, BurnerAt(60)).Estimate.Value, 1.0);
    }

    [Fact]
    public void Without_a_clock_references_are_counted_and_never_narrow_the_interval()
    {
        double[] errors = Errors("smooth")[..600];

        Estimate[] untimed = Run(Burner.CreateSensor(), errors, step: double.NaN);

        Assert.Equal(untimed, Run(Burner.CreateSensor(new() { CountReferences = true }), errors));
        Assert.All(untimed.Zip(Run(Burner.CreateSensor(), errors, every: int.MaxValue, from: 1)),
            pair => Assert.True(Width(pair.First) >= Width(pair.Second) - 1e-9));
    }

    [Fact]
    public void A_restart_changes_nothing_and_an_estimate_allocates_nothing()
    {
        Sensor sensor = Burner.CreateSensor();
        Run(sensor, Errors("lasting")[..1001]);
        (double[] inputs, var estimates, int row) = (BurnerAt(50), new Estimate[1], 1003);

        Estimate restarted = sensor.Restarted().Take(Time(row), inputs).Estimate, running = sensor.Take(Time(row), inputs).Estimate;

        Assert.Equal(running.Value, restarted.Value, 1e-9);
        Assert.Equal(Width(running), Width(restarted), 1e-9);
        Assert.Equal(0, Allocations.During(() => sensor.Update(Time(++row), inputs, estimates)));
    }

    private static double Time(int row) => Start + (row * Step);

    private static double Load(int row) => 60 + (30 * Math.Sin(row / 17.0));

    private static double Measured(double[] errors, int row) => BurnerNox(Load(row)) + errors[row];

    private static double Width(Estimate estimate) => estimate.High - estimate.Low;

    private static double Rms(Func<int, double> error) => Math.Sqrt(Enumerable.Range(0, Rows).Average(row => Math.Pow(error(row), 2)));

    private static double BiasUpdate(double[] residuals, double gain)
    {
        double bias = 0;
        return Rms(row =>
        {
            double error = residuals[row] - bias;
            bias += row % Every == 0 ? gain * error : 0;
            return error;
        });
    }

    private static Estimate[] Run(Sensor sensor, double[] errors, int every = Every, int from = 0, double step = Step)
    {
        var estimates = new Estimate[errors.Length];
        for (int row = 0; row < errors.Length; row++)
        {
            sensor.Update(Start + (row * step), BurnerAt(Load(row)), estimates.AsSpan(row, 1));
            if ((row + from) % every == 0)
            {
                sensor.AddReference(Start + (row * step), BurnerAt(Load(row)), [Measured(errors, row)]);
            }
        }

        return estimates;
    }

    /// <summary>What is measured less what the burner gave at its calibration, when its noise was 2.</summary>
    private double[] Errors(string kind)
    {
        double state = 0;
        double Fading(double rows) => state = (Math.Exp(-1 / rows) * state) + (Math.Sqrt(1 - Math.Exp(-2 / rows)) * Normal());
        return [.. Enumerable.Range(0, Rows).Select(row => kind switch
        {
            "none" => 2 * Normal(),
            "offset" => 4 + (2 * Normal()),
            "walk" => (state += 0.15 * Normal()) + Normal(),
            "brief" => 2 * Fading(Every / 2),
            "lasting" => (3 * Fading(10 * Every)) + (0.5 * Normal()),
            "smooth" => (2 * Math.Sin(row / 23.0)) + (2 * Math.Sin(row / 61.0)) + (0.05 * Normal()),
            "ramp" => (8.0 * row / Rows) + (2 * Normal()),
            _ => ((Load(row) - 50) / 8) + Normal(),
        })];
    }

    private double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
}
