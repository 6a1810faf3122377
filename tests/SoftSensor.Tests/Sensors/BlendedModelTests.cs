using System.Text;
using SoftSensor.Signals;
using static SoftSensor.Tests.StoredSamples;

namespace SoftSensor.Tests.Sensors;

/// <summary>A stored model whose output is a blend of members.</summary>
[Trait("Category", "Simd")]
public class BlendedModelTests
{
    private const int Settled = 300;
    private const double Room = 20;

    [Theory]
    [InlineData("heater-memory-format-2.json", 2)]
    [InlineData("heater-memory-format-3.json", 3)]
    public void A_stored_model_is_written_again_as_it_was(string name, int format)
    {
        var model = SensorModel.Load(Path(name));
        using var again = new MemoryStream();
        model.Save(again);

        Assert.Equal(format, model.FormatVersion);
        Assert.Equal(File.ReadAllText(Path(name)).Trim(), Encoding.UTF8.GetString(again.ToArray()).Trim());
    }

    [Fact]
    public void It_settles_where_the_plant_does_and_where_a_reading_that_stands_alone_says()
    {
        (Quality quality, Estimate estimate) = Warm().Take(Settled, 6, 1.5, Room);

        Assert.Equal(Quality.Good, quality);
        Assert.InRange(20 + (4 * 6 / 1.5), estimate.Low, estimate.High);
        Assert.Equal(estimate.Value, BlendedHeater.CreateSensor().Take(double.NaN, 6, 1.5, Room).Estimate.Value, 0.02);
    }

    [Fact]
    public void A_restart_between_uneven_steps_and_during_a_blank_changes_nothing()
    {
        Sensor sensor = Warm();
        sensor.Take(Settled + 0.4, 8, double.NaN, Room);
        Sensor restarted = sensor.Restarted();

        Assert.Equal(sensor.Take(Settled + 1, 8, double.NaN, Room), restarted.Take(Settled + 1, 8, double.NaN, Room));
        Assert.Equal(["input_missing:flow"], restarted.Flags.ToArray());
        Assert.Equal(Quality.Bad, restarted.Take(Settled + 8, 8, double.NaN, Room).Quality);
    }

    [Fact]
    public void A_stored_state_still_carries_on()
    {
        using FileStream file = File.OpenRead(Path("blended-heater-state-format-3.json"));
        (Quality quality, Estimate estimate) = new SensorFleet(BlendedHeater, new()).Restore(file).Take(Settled, 6, 1.5, Room);

        Assert.Equal(Quality.Good, quality);
        Assert.Equal(Warm().Take(Settled, 6, 1.5, Room).Estimate.Value, estimate.Value, 0.001);
    }

    [Theory]
    [InlineData(0, Quality.Uncertain)]
    [InlineData(2, Quality.Good)]
    public void A_doubt_of_the_source_counts_only_for_an_input_that_matters(int input, Quality expected)
    {
        (Sensor sensor, var states) = (Warm(), new[] { SignalState.Good, SignalState.Good, SignalState.Good });
        states[input] = SignalState.Uncertain;

        Assert.Equal(expected, sensor.Take(new SensorReading([6, 1.5, Room]) { Seconds = Settled, States = states }, new Estimate[1]));
    }

    [Fact]
    public void Nothing_is_allocated()
    {
        Sensor sensor = new SensorFleet(BlendedHeater, new() { Replace = true }).CreateSensor();
        (var estimates, double now) = (new Estimate[1], 0);

        Assert.Equal(0, Allocations.During(
            () =>
            {
                sensor.Update(++now, [4 + (now % 3), 1.2, Room], estimates);
                sensor.Update(now += 0.4, [5, double.NaN, double.NaN], estimates);
                sensor.Update(now - 2, [5, 1.2, Room], estimates);
                sensor.Update(++now, [double.NaN, 1.2, Room], estimates);
                sensor.Update(++now, [12, 65535, 65535], estimates);
                sensor.Update(now += 100, [10, 1.2, Room], estimates);
                sensor.Update(double.NaN, [5, 1.2, Room], estimates);
            },
            calls: 100));
    }

    private static Sensor Warm()
    {
        Sensor sensor = BlendedHeater.CreateSensor();
        for (int second = 0; second < Settled; second++)
        {
            sensor.Take(second, 6, 1.5, Room);
        }

        return sensor;
    }
}
