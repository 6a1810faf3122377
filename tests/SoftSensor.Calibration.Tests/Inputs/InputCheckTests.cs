using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Tests.Fitting;

namespace SoftSensor.Calibration.Tests.Inputs;

/// <summary>A simulated machine whose inputs a to d all follow its load, while e and f are set freely.</summary>
[Trait("Category", "Simd")]
[Trait("Category", "Slow")]
public class InputCheckTests
{
    private const double None = double.NaN;
    private static readonly Lazy<SensorModel[]> Models =
        new(() => [.. Enumerable.Range(1, 4).Select(seed => Asked.Reloaded(Machine(150, seed).Fit().Model))]);

    private readonly Sensor plain = Models.Value[0].CreateSensor(), replacing = Models.Value[0].CreateSensor(new() { Replace = true });

    [Fact]
    public void An_input_out_of_range_is_named_and_far_out_is_bad()
    {
        Asked.Of(plain, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5).Is(Quality.Good);
        Asked.Of(plain, 0.5, 0.5, 0.5, 0.5, 1.5, 0.5).Is(Quality.Uncertain, "extrapolation", "out_of_range:e");
        Asked.Of(plain, 0.5, 0.5, 0.5, 0.5, 273.65, 0.5).Is(Quality.Bad, "extrapolation", "out_of_range:e");
    }

    [Fact]
    public void An_input_that_contradicts_the_others_is_named_though_it_is_in_range()
    {
        Assert.Contains("input_suspect:c", Asked.Of(plain, 0.2, 0.2, 0.9, 0.2, 0.5, 0.5).Flags);
        Assert.Single(Asked.Of(plain, 0.2, 0.2, 0.9, 0.2, 0.5, 0.5).Flags, flag => flag.StartsWith("input_", StringComparison.Ordinal));
    }

    [Fact]
    public void Out_of_range_and_utterly_at_odds_with_the_others_is_bad() =>
        Asked.Of(plain, 1, 1, -1.5, 1, 0.5, 0.5).Is(Quality.Bad, "extrapolation", "out_of_range:c", "input_suspect:c");

    [Fact]
    public void Inputs_that_leave_their_range_together_are_not_suspect() => Assert.DoesNotContain(
        Asked.Of(replacing, 1.4, 1.4, 1.4, 1.4, 0.5, 0.5).Flags, flag => flag.StartsWith("input_", StringComparison.Ordinal));

    [Fact]
    public void Missing_absurd_and_suspect_inputs_are_replaced_only_on_request()
    {
        double sound = Asked.Of(plain, 0.3, 0.3, 0.3, 0.3, 0.5, 0.5).Estimate.Value;
        Asked[] mended = [.. new[] { None, 65535, 0.95 }.Select(a => Asked.Of(replacing, a, 0.3, 0.3, 0.3, 0.5, 0.5))];

        Asked.Of(plain, None, 0.3, 0.3, 0.3, 0.5, 0.5).Is(Quality.Bad, "input_missing:a");
        mended[0].Is(Quality.Uncertain, "input_replaced:a");
        mended[1].Is(Quality.Uncertain, "out_of_range:a", "input_replaced:a");
        mended[2].Is(Quality.Uncertain, "input_suspect:a", "input_replaced:a");
        Assert.All(mended, asked => Assert.Equal(sound, asked.Estimate.Value, 0.05));
    }

    [Fact]
    public void A_stopped_machine_or_too_few_inputs_stay_bad()
    {
        Assert.Equal(Quality.Bad, Asked.Of(replacing, -9, -9, -9, 0.5, 0.5, 0.5).Quality);
        Assert.Equal(Quality.Bad, Asked.Of(replacing, None, None, None, None, 0.5, 0.5).Quality);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4)]
    [InlineData(0, 1, 2)]
    [InlineData(0, 4, 5)]
    public void The_interval_holds_whatever_is_replaced(params int[] missing)
    {
        Bench test = Machine(300, seed: 100);
        double[] Reading(int row) => [.. "abcdef".Select((name, input) => missing.Contains(input) ? None : test[$"{name}"][row])];
        double Coverage(Sensor sensor) =>
            Enumerable.Range(0, 300).Count(row => Asked.Of(sensor, Reading(row)).Covers(test["y"][row])) / 300.0;

        // One table's interval may be a few points off even with every input, so several are pooled.
        Assert.InRange(Models.Value.Average(model => Coverage(model.CreateSensor(new() { Replace = true }))), 0.92, 1);
    }

    [Fact]
    public void Replacing_an_independent_input_knows_nothing_and_says_so()
    {
        Estimate related = Asked.Of(replacing, None, 0.5, 0.5, 0.5, 0.5, 0.5).Estimate;
        Estimate free = Asked.Of(replacing, 0.5, 0.5, 0.5, 0.5, None, 0.5).Estimate;

        Assert.InRange(related.Width(), 0.05, 0.4);
        Assert.InRange(free.Width(), 0.9 * (Math.Exp(2) - 1), 1.3 * (Math.Exp(2) - 1));
    }

    [Fact]
    public void Of_two_inputs_that_only_repeat_each_other_neither_is_believed()
    {
        Bench twins = Bench.Of(80, x => x[0], inputs: 4);
        twins["b"] = [.. twins["a"].Zip(twins["b"], (a, jitter) => a + (0.01 * jitter))];
        Asked asked = Asked.Of(twins.Fit(FitMethod.Gp).Model.CreateSensor(new() { Replace = true }), 0.15, 0.8, 0.5, 0.5);

        asked.Is(Quality.Uncertain, "input_suspect:a", "input_replaced:a", "input_suspect:b", "input_replaced:b");
        Assert.True(asked.Covers(0.15) && asked.Covers(0.8));
    }

    [Fact]
    public void A_batch_gives_what_single_readings_give_and_one_reading_allocates_nothing()
    {
        double[][] readings = [.. new[] { 0.3, None, 0.95, 65535, 0.32 }.Select(a => new[] { a, 0.3, 0.3, 0.3, 0.5, 0.5 })];
        Asked[] singly = [.. readings.Select(reading => Asked.Of(replacing, reading))];
        var estimates = new Estimate[1];
        int seen = 0;

        replacing.UpdateBatch([.. readings.Select(_ => None)], [.. readings.SelectMany(reading => reading)], (row, quality, found, flags) =>
        {
            Assert.Equal((seen++, singly[row].Quality, singly[row].Estimate), (row, quality, found[0]));
            Assert.Equal(singly[row].Flags, flags.ToArray());
        });
        Assert.Equal(readings.Length, seen);
        Assert.Equal(0, Allocations.During(() =>
        {
            foreach (double[] reading in readings)
            {
                replacing.Update(None, reading, estimates);
            }
        }));
    }

    private static Bench Machine(int rows, int seed)
    {
        Bench machine = Bench.Of(rows, x => (2 * x[0]) + Math.Exp(2 * x[4]), inputs: 6, seed: seed);
        foreach (string follower in new[] { "b", "c", "d" })
        {
            machine[follower] = [.. machine["a"].Zip(machine[follower], (load, jitter) => load + (0.08 * (jitter - 0.5)))];
        }

        return machine;
    }
}
