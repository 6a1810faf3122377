using static SoftSensor.Calibration.Tests.Fitting.LogPlants;

namespace SoftSensor.Calibration.Tests.Fitting;

/// <summary>A simulated plant that follows a with a slow lag, and b at once. It ignores c, and b is blank now and then.</summary>
[Trait("Category", "Slow")]
public class DeservedQualityTests
{
    private const int Settled = 300;

    private static readonly Lazy<SensorModel> Model = new(() => WithBlanks(Plant(2000, seed: 1)).FitLog().Model);

    [Fact]
    public void A_history_unlike_any_in_the_calibration_is_extrapolation_although_each_input_is_in_range()
    {
        Bench log = Plant(700, seed: 2);
        var usual = log.Through(Model.Value);
        log["a"].AsSpan(400).Fill(0.85);
        var held = log.Through(Model.Value);

        Assert.InRange(usual.Skip(Settled).Count(one => one.Quality == Quality.Good), 380, 400);
        Assert.All(held[600..], one => Assert.Equal([QualityFlags.Extrapolation], one.Flags));
        Assert.InRange(held[^1].Estimate.Width() / usual[^1].Estimate.Width(), 2, double.MaxValue);
    }

    [Fact]
    public void Warming_up_ends_while_the_start_still_shows_and_the_interval_holds_it()
    {
        Bench log = Plant(900, seed: 3);
        Array.ForEach(["time", "a", "b", "c", "y"], column => log[column] = log[column][200..]);
        var estimates = log.Through(Model.Value);
        int first = Array.FindIndex(estimates, one => !one.Flags.Contains(QualityFlags.WarmingUp));
        int held = Enumerable.Range(first, 100)
            .Count(row => Math.Abs(estimates[row].Estimate.Value - log["y"][row]) < estimates[row].Estimate.Width() / 2);

        Assert.InRange(first, 40, 220);
        Assert.InRange(held, 85, 100);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(2.5)]
    [InlineData(1e6)]
    public void An_input_that_is_hardly_used_costs_no_quality_unless_inputs_are_strict(double value)
    {
        Bench log = Plant(600, seed: 2);
        var sound = log.Through(Model.Value);
        log["c"].AsSpan(Settled).Fill(value);
        var failed = log.Through(Model.Value);

        Assert.InRange(failed.Skip(Settled).Count(one => one.Quality == Quality.Good && one.Flags.Length == 0), 285, 300);
        Assert.Equal(sound[^1].Estimate.Value, failed[^1].Estimate.Value, sound[^1].Estimate.Width() / 4);
        Assert.NotEqual(Quality.Good, log.Through(Model.Value, new() { StrictInputs = true })[^1].Quality);
    }

    [Fact]
    public void Blanks_like_the_calibrations_are_bridged_and_others_are_bad()
    {
        Bench log = WithBlanks(Plant(900, seed: 2));
        log["b"].AsSpan(800, 30).Fill(double.NaN);
        log["a"][880] = double.NaN;
        var estimates = log.Through(Model.Value);
        int[] blank = [.. Enumerable.Range(Settled, 500).Where(row => double.IsNaN(log["b"][row]))];

        Assert.All(blank, row => Assert.NotEqual(Quality.Bad, estimates[row].Quality));
        Assert.InRange(
            blank.Count(row => Math.Abs(estimates[row].Estimate.Value - log["y"][row]) < estimates[row].Estimate.Width() / 2),
            0.85 * blank.Length,
            blank.Length);
        Assert.Equal((Quality.Bad, "input_missing:b"), (estimates[829].Quality, Assert.Single(estimates[829].Flags)));
        Assert.Equal(Quality.Bad, estimates[880].Quality);
    }

    [Fact]
    public void An_input_that_never_moved_is_not_taken_for_idle()
    {
        Bench log = Log(Lagging(3), 36, seed: 1);
        log["b"] = [.. log["a"].Select(_ => 2.0)];
        SensorModel model = log.FitLog().Model;
        log["b"][^1] = 2.2;

        Assert.Contains("out_of_range:b", log.Through(model)[^1].Flags);
    }

    private static Bench Plant(int seconds, int seed)
    {
        PlantStep slow = Lagging(40);
        return Log((inputs, step) => (3 * slow(inputs, step)) + (0.5 * inputs[1]), seconds, seed, inputs: 3, dwell: 4, noise: 0.05);
    }

    private static Bench WithBlanks(Bench log)
    {
        var random = new Random(7);
        log["b"] = [.. log["b"].Select((value, row) => row > 0 && random.NextDouble() < 0.08 ? double.NaN : value)];
        return log;
    }
}
