using SoftSensor.Signals;
using static SoftSensor.Tests.StoredSamples;

namespace SoftSensor.Tests.Sensors;

/// <summary>References that hold only a time and a value. Each is forgotten at once, so what it was compared with is uncorrected.</summary>
public class LateReferenceTests
{
    private const double Minute = 60, Hour = 3600, Day = 24 * Hour, Start = 1.7e9;

    private static readonly SensorOptions Late = new() { LateReferences = true };
    private static readonly Sensor Plain = Burner.CreateSensor();

    [Theory]
    [InlineData(Minute)]
    [InlineData(Hour)]
    public void Two_days_are_remembered_exactly_at_the_readings_and_closely_between(double step)
    {
        Sensor sensor = Burner.CreateSensor(Late);
        Run(sensor, 0, 5 * Day, step, Swing);
        sensor = sensor.Restarted();

        for (double time = 3 * Day; time < 5 * Day; time += Hour)
        {
            Assert.Equal(Expected(Swing(time)), Ask(sensor, time));
            Assert.Equal(Expected(Swing(time + (step / 3))).Value, Ask(sensor, time + (step / 3)).Value, step == Hour ? 0.7 : 0.001);
        }

        AssertRefused(sensor, 2.9 * Day, "two days");
        AssertRefused(sensor, 5.5 * Day, "future");
    }

    [Fact]
    public void A_model_with_a_memory_is_paired_with_what_it_estimated_then_but_not_while_it_warmed_up()
    {
        Sensor sensor = Heater.CreateSensor(Late);
        Estimate[] seen = [.. Enumerable.Range(0, 2000).Select(at => sensor.Take(Start + at, 5 + (2 * Math.Sin(at / 9.0)), 1).Estimate)];

        Assert.Equal(seen[500], Ask(sensor.Restarted(), 500));
        Assert.Equal((seen[500].Value + seen[501].Value) / 2, Ask(sensor, 500.5).Value, 1e-9);
        AssertRefused(sensor, 2.5, "warming up");
        AssertRefused(sensor.Restarted(new SensorFleet(BlendedHeater, Late)), 500, "under this model");
    }

    [Fact]
    public void Nothing_is_interpolated_across_a_gap_a_bad_reading_or_a_jump()
    {
        Sensor sensor = Burner.CreateSensor(Late);
        Run(sensor, 0, 0, Minute, _ => 30);
        Run(sensor, Hour, 2 * Hour, Minute, time => time == 1.5 * Hour ? double.NaN : 30);
        Run(sensor, 3 * Hour, 4 * Hour, Minute, time => time < 3.5 * Hour ? 30 : 90);

        AssertRefused(sensor, 5, "gap");
        AssertRefused(sensor, (1.5 * Hour) + 30, "bad");
        AssertRefused(sensor, (1.5 * Hour) - 30, "bad");
        AssertRefused(sensor, 2.5 * Hour, "gap");
        AssertRefused(sensor, (3.5 * Hour) - 30, "moved too much");
        Assert.Equal(Expected(90), Ask(sensor, 3.5 * Hour));
    }

    [Fact]
    public void A_reference_after_the_newest_reading_is_used_at_once_only_if_the_estimate_is_still()
    {
        Sensor sensor = Burner.CreateSensor(Late);
        Run(sensor, 0, Hour, Minute, _ => 30);
        Assert.Equal(Expected(30), Ask(sensor, Hour + 5));
        AssertRefused(sensor, Hour + 30, "no reading has reached");

        sensor.Take(Start + Hour + Minute, BurnerAt(60));
        AssertRefused(sensor, Hour + Minute + 5, "no reading has reached");
        Assert.True(sensor.IsReferenceEarly);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_time_that_came_twice_is_refused_but_a_slip_or_a_redelivery_costs_little(bool hasClock)
    {
        Sensor sensor = Burner.CreateSensor(Late with { Totals = hasClock });
        Run(sensor, 0, 3 * Hour, Minute, Swing);
        Run(sensor, 2 * Hour, 4 * Hour, Minute, Swing);
        sensor.Take(Start + (900 * Day), BurnerAt(50));
        Run(sensor, (4 * Hour) + Minute, 6 * Hour, Minute, Swing);
        Assert.All([1, 2.5, 5], hours => Assert.Equal(Expected(Swing(hours * Hour)), Ask(sensor, hours * Hour)));

        for (double time = (5 * Hour) + 1; time < 7 * Hour; time += Minute)
        {
            sensor.Take(Start + time, BurnerAt(95));
            Assert.All([5.1, 5.5, 5.9], hours => Assert.True(double.IsNaN(Ask(sensor, hours * Hour).Value)));
        }

        Assert.Equal(Expected(95).Value, Ask(sensor, 6.5 * Hour).Value, 1e-9);
        Assert.Equal(Expected(Swing(Hour)), Ask(sensor, Hour));
    }

    [Fact]
    public void A_count_in_place_of_a_date_names_its_reading_whenever_that_arrived()
    {
        Sensor sensor = Burner.CreateSensor(Late);
        for (int count = 0; count < 50; count++)
        {
            sensor.Take(new SensorReading(BurnerAt(30 + count)) { Seconds = count, ArrivedSeconds = Start }, new Estimate[1]);
        }

        Assert.Equal(Expected(79), sensor.AddReference(double.NaN, [], [100], Start)[0].Expected);
        sensor.ResetCorrection();
        Assert.Equal(Expected(40), sensor.AddReference(10, [], [100], Start)[0].Expected);
    }

    /// <summary>The plant ramps, jumps, fails and falls silent, and a copy is kept from the exported changes alone.</summary>
    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 30)]
    [InlineData(3, 150)]
    public void A_pairing_is_right_or_refused_however_much_is_thinned(int seed, int assets)
    {
        var random = new Random(seed);
        var fleet = new SensorFleet(Burner, Late with { MaxHistoryMegabytes = 1 });
        Sensor[] sensors = [.. Enumerable.Range(0, assets).Select(_ => fleet.CreateSensor())];
        Array.ForEach(sensors, other => other.Take(Start - Minute, BurnerAt(60)));
        (Sensor sensor, Sensor copy) = (sensors[0], Burner.CreateSensor(Late));
        const int Ticks = 4, Count = 2800 * Ticks;
        double[] loads = new double[Count];
        (double load, double slope, int silentUntil) = (60, 0, 0);
        for (int tick = 0; tick < Count; tick++)
        {
            slope = random.Next(200) == 0 ? 0.1 * (random.NextDouble() - 0.5) : slope;
            load = Math.Clamp(random.Next(600) == 0 ? 25 + (70 * random.NextDouble()) : load + slope, 25, 95);
            silentUntil = tick % Ticks == 1 && random.Next(500) == 0 ? tick + (20 * Ticks) : silentUntil;
            loads[tick] = tick < silentUntil || (tick % Ticks == 0 && random.Next(500) == 0) ? double.NaN : load;
            if (tick % Ticks == 0 && tick >= silentUntil)
            {
                sensor.Take(Start + (tick * Minute / Ticks), BurnerAt(loads[tick]));
                copy.ImportHistory(random.Next(150) == 0 ? sensor.ExportHistory(onlyChanges: true) : []);
            }
        }

        foreach (Sensor asked in new[] { sensor, copy })
        {
            (Estimate Found, double Truth)[] paired = [.. Enumerable.Range(0, Count - Ticks)
                .Select(tick => (Found: Ask(asked, tick * Minute / Ticks), Truth: Expected(loads[tick]).Value))
                .Where(pair => !double.IsNaN(pair.Found.Value))];
            Assert.All(paired, pair => Assert.InRange(pair.Truth, pair.Found.Low, pair.Found.High));
            Assert.InRange(paired.Length, (assets > 100 ? 0.4 : 0.7) * Count, Count);
        }

        Assert.InRange(sensor.ExportHistory(onlyChanges: false).Length, 1, (1 << 20) / assets);
        GC.KeepAlive(sensors);
    }

    [Fact]
    public void Assets_that_have_fallen_silent_give_up_memory_to_new_ones_and_then_nothing_is_allocated()
    {
        var fleet = new SensorFleet(Burner, Late with { MaxHistoryMegabytes = 1 });
        Sensor[] sensors = [.. Enumerable.Range(0, 40).Select(_ => fleet.CreateSensor())];
        Array.ForEach(sensors, sensor => Run(sensor, 0, Day, Minute, Swing));

        Assert.InRange(sensors.Sum(sensor => sensor.ExportHistory(onlyChanges: false).Length), 1 << 19, 1 << 20);
        Assert.All(sensors, sensor => Assert.Equal(Expected(Swing(Hour)).Value, Ask(sensor, Hour).Value, 3.0));
        (double[] inputs, var estimates, double now) = (BurnerAt(60), new Estimate[1], Start + Day);
        Assert.Equal(0, Allocations.During(() => sensors[^1].Update(now += Minute, inputs, estimates), calls: 5000));
    }

    private static double Swing(double time) => 60 + (25 * Math.Sin(Math.Tau * time / Day));

    private static Estimate Expected(double load) => Plain.Take(double.NaN, BurnerAt(load)).Estimate;

    private static void Run(Sensor sensor, double from, double to, double step, Func<double, double> load)
    {
        for (double time = from; time <= to; time += step)
        {
            sensor.Take(Start + time, BurnerAt(load(time)));
        }
    }

    private static Estimate Ask(Sensor sensor, double time)
    {
        Estimate expected = sensor.AddReference(Start + time, [], [100])[0].Expected;
        sensor.ResetCorrection();
        return expected;
    }

    private static void AssertRefused(Sensor sensor, double time, string cause)
    {
        Assert.Equal(ReferenceVerdict.Unpaired, sensor.AddReference(Start + time, [], [100])[0].Verdict);
        Assert.Contains(cause, sensor.WhyUnpaired);
    }
}
