using System.Text;
using SoftSensor.Signals;
using static SoftSensor.Tests.StoredSamples;

namespace SoftSensor.Tests.Sensors;

/// <summary>A heater through time, with all that a sensor keeps: its memory, its correction and its totals.</summary>
[Trait("Category", "Simd")]
public class SensorTests
{
    private const int Settled = 300;

    private static readonly SensorOptions Everything = new()
    {
        Totals = true,
        Replace = true,
        History = 16,
        FrozenSeconds = new Dictionary<string, double> { ["power"] = 1000 },
    };

    [Fact]
    public void A_step_is_followed_with_the_lag_of_the_plant()
    {
        Sensor sensor = Heater.CreateSensor();
        Assert.Equal(Quality.Uncertain, sensor.Take(0, 3, 1).Quality);
        Assert.Equal([QualityFlags.WarmingUp], sensor.Flags.ToArray());
        Hold(sensor, 1, Settled);

        for (int second = 1; second <= 40; second++)
        {
            (Quality quality, Estimate estimate) = sensor.Take(Settled + second, 7, 1);
            Assert.Equal(Quality.Good, quality);
            Assert.Equal(48 - (16 * Math.Exp(-second / 8.0)), estimate.Value, 1.0);
        }
    }

    [Fact]
    public void After_a_gap_it_warms_up_again()
    {
        Sensor sensor = Heater.CreateSensor();
        Hold(sensor, 0, Settled);
        (_, Estimate estimate) = sensor.Take(3600, 7, 1);

        Assert.Equal([QualityFlags.WarmingUp], sensor.Flags.ToArray());
        Assert.InRange(48, estimate.Low, estimate.High);
    }

    [Theory]
    [InlineData(30.5)]
    [InlineData(double.NaN)]
    public void An_older_or_untimed_reading_changes_no_state(double seconds)
    {
        Sensor sensor = Busy();
        string before = State(sensor);

        Assert.NotEqual(Quality.Bad, sensor.Take(seconds, 7.5, 0.7).Quality);
        Assert.Equal(before, State(sensor));
    }

    [Fact]
    public void A_repeated_reading_gets_the_same_answer()
    {
        Sensor sensor = Busy();
        Assert.Equal(sensor.Take(Settled, 7, 1), sensor.Take(Settled, 7, 1));
    }

    [Fact]
    public void A_restored_sensor_goes_on_as_if_it_had_never_stopped()
    {
        Sensor running = Busy(), restored = running.Restarted();

        Assert.Equal(State(running), State(restored));
        for (int second = Settled; second < 2 * Settled; second++)
        {
            Assert.Equal(Work(running, second).Value, Work(restored, second).Value, 1e-4);
        }

        Assert.NotEqual(0, restored.Corrections[0]);
        Assert.Equal(running.Totals[0].Value, restored.Totals[0].Value, 1e-2);
    }

    [Fact]
    public void Sensors_of_one_fleet_do_not_disturb_each_other()
    {
        var fleet = new SensorFleet(Heater, Everything);
        (Sensor first, Sensor second, Sensor alone) = (fleet.CreateSensor(), fleet.CreateSensor(), Heater.CreateSensor(Everything));

        for (int time = 0; time < Settled; time++)
        {
            Work(second, 3 * time);
            Assert.Equal(Work(alone, time), Work(first, time));
        }
    }

    [Fact]
    public void Under_another_model_a_state_gives_no_correction_and_no_total_of_another_output()
    {
        Sensor sensor = Busy().Restarted(new SensorFleet(Burner, new() { Totals = true }));

        Assert.Equal((false, 0, Settled - 1), (sensor.HasCorrection, sensor.Totals[0].Value, sensor.LatestSeconds));
    }

    [Theory]
    [InlineData("\"uncounted\":", "\"uncounted\":1", "damaged")]
    [InlineData("\"checksum\"", "", "damaged")]
    [InlineData("\"state\"", "\"other\"", "damaged")]
    public void A_damaged_state_is_refused(string text, string replacement, string complaint)
    {
        using var state = new MemoryStream(Encoding.UTF8.GetBytes(State(Busy()).Replace(text, replacement, StringComparison.Ordinal)));

        Assert.Contains(complaint, Assert.Throws<InvalidInputException>(() => new SensorFleet(Heater, Everything).Restore(state)).Message);
    }

    [Fact]
    public void A_reading_allocates_nothing_whatever_is_wrong_with_it()
    {
        Sensor sensor = Busy();
        var estimates = new Estimate[1];
        double now = Settled;

        Assert.Equal(0, Allocations.During(() =>
        {
            sensor.Update(++now, [4 + (now % 3), 1], estimates);
            sensor.Update(now, [5, 1], estimates);
            sensor.Update(now - 2, [5, 1], estimates);
            sensor.Update(++now, [double.NaN, 1], estimates);
            sensor.Update(++now, [65535, 65535], estimates);
            sensor.Update(now += 100, [9, 1], estimates);
            sensor.Update(double.NaN, [5, 1], estimates);
            sensor.Take(new SensorReading([5, 1]) { Seconds = ++now, States = [SignalState.Uncertain, SignalState.Good] }, estimates);
        }));
    }

    [Theory]
    [InlineData(2, 12176.5)]
    [InlineData(3, 12188.5)]
    public void A_stored_state_still_carries_on(int format, double total)
    {
        using FileStream file = File.OpenRead(StoredSamples.Path($"heater-state-format-{format}.json"));
        Sensor sensor = new SensorFleet(Heater, Everything).Restore(file);
        (Quality quality, Estimate estimate) = sensor.Take(Settled, 7, 1);

        Assert.Equal(Quality.Good, quality);
        Assert.Equal(42.610, estimate.Value - sensor.Corrections[0], 0.001);
        Assert.Equal(0.4, sensor.Corrections[0], 0.1);
        Assert.Equal(total, sensor.Totals[0].Value, 0.1);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void A_stored_state_still_knows_its_recent_readings_and_its_usual_step(int format)
    {
        using FileStream file = File.OpenRead(StoredSamples.Path($"heater-state-format-{format}.json"));
        Sensor sensor = new SensorFleet(Heater, Everything).Restore(file);
        double total = sensor.Totals[0].Value;
        for (int second = 0; second < Settled; second++)
        {
            Work(sensor, second);
        }

        sensor.Take(Settled + 59, 7, 1);
        Assert.Equal((total, 60), (sensor.Totals[0].Value, sensor.UncountedSeconds));
    }

    [Fact]
    public void A_recording_that_is_played_again_gets_its_own_estimates()
    {
        Sensor sensor = Heater.CreateSensor();
        double[] Play() =>
            [.. Enumerable.Range(0, 1000).Select(second => sensor.Take(second, 5 + (2 * Math.Sin(second / 9.0)), 1).Estimate.Value)];

        Assert.All(Play().Zip(Play()).Take(100..^1), both => Assert.Equal(both.First, both.Second, 0.01));
    }

    [Theory]
    [InlineData(7, SignalState.Uncertain, "input_uncertain:power")]
    [InlineData(14, SignalState.Good, "out_of_range:power")]
    public void A_doubtful_input_keeps_its_flag_while_it_matters_and_across_a_restart(double power, SignalState state, string flag)
    {
        Sensor sensor = Heater.CreateSensor();
        Hold(sensor, 0, Settled);
        for (int second = 1; second <= 4; second++)
        {
            sensor.Take(new SensorReading([power, 1]) { Seconds = Settled + second, States = [state, SignalState.Good] }, new Estimate[1]);
        }

        sensor = sensor.Restarted();
        int now = Settled + 5;
        while (sensor.Take(now, 3, 1).Quality == Quality.Uncertain && now++ < 2 * Settled)
        {
            Assert.Equal([flag], sensor.Flags.ToArray());
        }

        (Quality quality, Estimate estimate) = sensor.Take(now + 1, 3, 1);
        Assert.Equal(Quality.Good, quality);
        Assert.InRange(32, estimate.Low, estimate.High);
        Assert.InRange(now - Settled, 16, 80);
    }

    [Fact]
    public void A_flag_ends_with_its_reading_on_request()
    {
        Sensor sensor = Heater.CreateSensor(new() { BriefFlags = true });
        Hold(sensor, 0, Settled);

        Assert.Equal(Quality.Uncertain, sensor.Take(Settled + 1, 14, 1).Quality);
        Assert.Equal(Quality.Good, sensor.Take(Settled + 2, 3, 1).Quality);
    }

    [Fact]
    public void A_reference_is_not_paired_by_a_clock_that_has_stopped()
    {
        Sensor sensor = Busy();
        for (int reading = 0; reading < 5; reading++)
        {
            sensor.Take(Settled, 4 + reading, 1);
        }

        Assert.Equal(ReferenceVerdict.Unpaired, sensor.AddReference(Settled, [], [40])[0].Verdict);
    }

    private static void Hold(Sensor sensor, int first, int last)
    {
        for (int second = first; second <= last; second++)
        {
            sensor.Take(second, 3, 1);
        }
    }

    private static Sensor Busy()
    {
        Sensor sensor = Heater.CreateSensor(Everything);
        for (int second = 0; second < Settled; second++)
        {
            Work(sensor, second);
        }

        return sensor;
    }

    /// <summary>One reading of a swinging load, and now and then a reference that lies a little above the model.</summary>
    private static Estimate Work(Sensor sensor, int second)
    {
        Estimate estimate = sensor.Take(second, 5 + (2 * Math.Sin(second / 9.0)), 1 + (0.2 * Math.Sin(second / 14.0))).Estimate;
        if (second % 20 == 10)
        {
            sensor.AddReference(second, [], [estimate.Value - sensor.Corrections[0] + 0.4]);
        }

        return estimate;
    }

    private static string State(Sensor sensor)
    {
        using var stream = new MemoryStream();
        sensor.Save(stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
