using System.Collections.Concurrent;
using static SoftSensor.Calibration.Tests.Fitting.LogPlants;

namespace SoftSensor.Calibration.Tests.Fitting;

/// <summary>A sensor is started while its simulated plant is in full swing, and is told the output of that moment.</summary>
[Trait("Category", "Slow")]
public class MeasuredStartTests
{
    private const int Seconds = 2000, Scored = 40;

    private static readonly ConcurrentDictionary<string, SensorModel> Models = [];

    [Theory]
    [InlineData(nameof(Integrating), 0.5)]
    [InlineData(nameof(Thermostat), 0.5)]
    [InlineData(nameof(Ringing), 1)]
    public void One_reference_takes_away_much_of_the_error_of_an_unknown_start(string kind, double mostLeft)
    {
        (Bench log, int[] starts) = (Log(Named(kind), Seconds, seed: 2), [.. Enumerable.Range(1, 18).Select(turn => 100 * turn)]);

        (double Error, bool IsCovered)[] From(bool isTold) =>
            [.. starts.SelectMany(start => Follow(Started(kind, log, start, isTold ? log["y"][start] : double.NaN), log, start + 1))];

        Assert.InRange(Math.Sqrt(From(isTold: true).Sum(Square) / From(isTold: false).Sum(Square)), 0, mostLeft);
        Assert.InRange(From(isTold: true).Average(row => row.IsCovered ? 1 : 0), 0.85, 1);

        static double Square((double Error, bool IsCovered) row) => row.Error * row.Error;
    }

    [Fact]
    public void A_state_that_was_set_survives_a_restart()
    {
        Bench log = Log(Integrating(), Seconds, seed: 2);
        Sensor sensor = Started(nameof(Integrating), log, 900, log["y"][900]);
        using var state = new MemoryStream();
        sensor.Save(state);
        state.Position = 0;

        Assert.Equal(Follow(sensor, log, 901), Follow(new SensorFleet(sensor.Model, new()).Restore(state), log, 901));
    }

    [Fact]
    public void A_wild_value_sets_nothing_and_neither_does_any_where_references_are_counted()
    {
        Bench log = Log(Thermostat(), Seconds, seed: 2);
        Sensor untold = Started(nameof(Thermostat), log, 900, double.NaN), misled = Started(nameof(Thermostat), log, 900, 65535);
        Sensor counting = Started(nameof(Thermostat), log, 900, log["y"][900], new() { CountReferences = true });
        counting.ResetCorrection();

        (double, bool)[] expected = Follow(untold, log, 901);

        Assert.Equal(expected, Follow(misled, log, 901));
        Assert.Equal(expected, Follow(counting, log, 901));
    }

    private static Sensor Started(string kind, Bench log, int row, double measured, SensorOptions options = null)
    {
        SensorModel model = Models.GetOrAdd(kind, _ => Log(Named(kind), Seconds, seed: 1).FitLog().Model);
        Sensor sensor = model.CreateSensor(options ?? new());
        sensor.Update(log["time"][row], [log["a"][row]], new Estimate[1]);
        sensor.AddReference(log["time"][row], [], [measured]);
        return sensor;
    }

    private static (double Error, bool IsCovered)[] Follow(Sensor sensor, Bench log, int first) =>
    [
        .. Enumerable.Range(first, Scored).Select(row =>
        {
            (var estimates, double truth) = (new Estimate[1], log["y"][row]);
            sensor.Update(log["time"][row], [log["a"][row]], estimates);
            return (estimates[0].Value - truth, estimates[0].Low <= truth && truth <= estimates[0].High);
        }),
    ];
}
