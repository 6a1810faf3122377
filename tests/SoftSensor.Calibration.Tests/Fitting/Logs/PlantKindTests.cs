using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Validation;
using SoftSensor.Memory;
using SoftSensor.Memory.Linear;
using static SoftSensor.Calibration.Tests.Fitting.LogPlants;

namespace SoftSensor.Calibration.Tests.Fitting;

/// <summary>Simulated plants that a chain of lags cannot follow, or that tempt a model to learn what will not last.</summary>
[Trait("Category", "Slow")]
public class PlantKindTests
{
    private const int Unsettled = 100;

    private static readonly Lazy<FitResult> RingingFit = new(() => Log(Ringing(), 1500, seed: 1).FitLog());

    [Theory]
    [InlineData(nameof(Ringing), 1)]
    [InlineData(nameof(Thermostat), 1)]
    [InlineData(nameof(Rectified), 1)]
    [InlineData(nameof(Neutralising), 2)]
    public void A_plant_is_followed_far_better_than_by_a_linear_model_and_good_is_deserved(string kind, int inputs)
    {
        FitResult fit = kind == nameof(Ringing) ? RingingFit.Value : Log(Named(kind), 1500, seed: 1, inputs).FitLog();
        (Scores all, Scores good) = Score(Log(Named(kind), 1500, seed: 2, inputs), fit);

        Assert.InRange(all.R2, 0.95, 1);
        Assert.InRange(fit.Scores[0].Rmse / fit.Baselines[0].Linear, 0, 0.5);
        Assert.InRange(fit.Baselines[0].Linear / fit.Baselines[0].Mean, 0, 1.05);
        Assert.InRange(good.Count, 0.75 * all.Count, all.Count);
        Assert.InRange(good.Coverage, 0.9, 1);
    }

    [Theory]
    [InlineData(0.25)]
    [InlineData(0.7)]
    [InlineData(1.5)]
    public void A_ringing_plant_is_followed_at_other_steps(double step) =>
        Assert.InRange(Score(Log(Ringing(), 1000, seed: 2, step: step), RingingFit.Value).All.R2, 0.98, 1);

    [Fact]
    public void Inputs_far_outside_give_bounded_estimates_that_are_not_good_and_leave_no_trace()
    {
        (Bench sound, Bench wild) = (Log(Ringing(), 1200, seed: 2), Log(Ringing(), 1200, seed: 2));

        // This is the plant's own period, at five times the largest force.
        Enumerable.Range(100, 400).ToList().ForEach(row => wild["a"][row] = row % 12 < 6 ? 5 : -5);
        var estimates = wild.Through(RingingFit.Value.Model);
        double largest = Log(Ringing(), 1500, seed: 1)["y"].Max(Math.Abs);

        Assert.All(estimates[100..500], one => Assert.Equal(Quality.Uncertain, one.Quality));
        Assert.All(estimates, one => Assert.InRange(Math.Abs(one.Estimate.Value), 0, 2 * largest));
        Assert.Equal(sound.Through(RingingFit.Value.Model)[^1].Estimate.Value, estimates[^1].Estimate.Value, 0.01);
    }

    [Fact]
    public void A_plant_that_integrates_is_followed_and_its_interval_allows_for_an_unknown_start()
    {
        FitResult fit = Log(Integrating(), 2000, seed: 1).FitLog();
        Bench later = Log(Integrating(), 2000, seed: 1);
        Array.ForEach(["time", "a", "y"], column => later[column] = later[column][900..]);
        var estimates = later.Through(fit.Model);
        double[] errors = [.. estimates.Zip(later["y"], (one, truth) => one.Estimate.Value - truth).Skip(Unsettled)];

        // The start's error stays, and what happens after it is followed.
        Assert.InRange(errors.Max() - errors.Min(), 0, 0.25 * (later["y"].Max() - later["y"].Min()));
        Assert.InRange(Score(later, fit).All.Coverage, 0.9, 1);
        Assert.DoesNotContain(QualityFlags.WarmingUp, estimates[^1].Flags);
    }

    [Fact]
    public void With_many_inputs_and_few_rows_it_is_as_good_as_a_linear_model()
    {
        static Bench Wide(int rows, int seed) =>
            Log((inputs, _) => inputs.Index().Sum(input => input.Item / (1 + input.Index)), rows, seed, inputs: 14, dwell: 1, noise: 0.15);
        FitResult fit = Wide(150, seed: 1).FitLog();

        Assert.InRange(Score(Wide(1000, seed: 2), fit).All.Rmse, 0, 1.3 * 0.15);
        Assert.InRange(fit.Scores[0].Rmse / fit.Baselines[0].Linear, 0.7, 1.1);
    }

    [Fact]
    public void Too_few_measurements_for_the_others_leave_the_linear_member()
    {
        Bench log = Log(Lagging(20), 1200, seed: 1);
        log["y"] = [.. log["y"].Select((value, row) => row % 40 == 0 ? value : double.NaN)];
        FitResult fit = log.FitLog();
        using var file = new MemoryStream(fit.File());
        var loaded = (MemoryModel)SensorModel.Load(file);

        Assert.IsType<LinearMember>(Assert.Single(loaded.Parts).Member);
        Assert.Equal(log.Through(fit.Model)[^1].Estimate, log.Through(loaded)[^1].Estimate);
        Assert.InRange(Score(Log(Lagging(20), 1000, seed: 2), fit).All.R2, 0.95, 1);
    }

    [Fact]
    public void Under_a_thermostat_no_input_takes_the_estimate_far_past_its_limit()
    {
        Bench calibration = Log(Thermostat(), 1500, seed: 3), later = Log(Thermostat(), 600, seed: 2);
        later["a"].AsSpan(200).Fill(1.5);
        var estimates = later.Through(calibration.FitLog().Model);

        Assert.InRange(estimates.Max(one => one.Estimate.Value), 1.3, 1.15 * calibration["y"].Max());
        Assert.NotEqual(Quality.Good, estimates[^1].Quality);
    }

    /// <summary>The scores of the rows after the first few, and of the good ones among those.</summary>
    private static (Scores All, Scores Good) Score(Bench log, FitResult fit)
    {
        var rows = log.Through(fit.Model).Zip(log["y"]).Where((_, row) => log["time"][row] - log["time"][0] >= Unsettled).ToList();
        var good = rows.FindAll(row => row.First.Quality == Quality.Good);
        return (
            Scores.Of([.. rows.Select(row => row.Second)], [.. rows.Select(row => row.First.Estimate)]),
            Scores.Of([.. good.Select(row => row.Second)], [.. good.Select(row => row.First.Estimate)]));
    }
}
