using MathNet.Numerics.Distributions;
using SoftSensor.Calibration.Behaviour;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Fitting.Steady;
using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Validation;
using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Tests.Fitting;

[Trait("Category", "Slow")]
public class AutoFitTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void The_search_gradient_matches_finite_differences(int kind)
    {
        Bench bench = Bench.Of(40, x => Math.Exp(2 * x[0] * x[1]), inputs: 3);
        Observations data = bench.Data.Scaled();
        var search = new NestedSearch((NestedKind)kind, [0, 2], data, data);
        var random = new Random(3);
        double[] position = [.. Enumerable.Range(0, search.Count).Select(_ => random.NextDouble() - 0.5)];
        double[] gradient = new double[search.Count];
        search.Cost(position, gradient);

        double Moved(int index, double step) =>
            search.Cost([.. position.Select((at, other) => other == index ? at + step : at)], new double[search.Count]);
        Assert.All(gradient, (slope, index) => Assert.Equal((Moved(index, 1e-5) - Moved(index, -1e-5)) / 2e-5, slope, 1e-4));
    }

    [Theory]
    [InlineData(FitMethod.Auto)]
    [InlineData(FitMethod.Gp)]
    [InlineData(FitMethod.Geostat)]
    public void New_rows_are_estimated_to_the_noise_with_honest_intervals(FitMethod method)
    {
        // One table's own noise can be a tenth off, and its coverage with it, so several are pooled.
        Scores[] scores = [.. Enumerable.Range(1, 8).Select(
            seed => Bench.Of(400, noise: 0.05, seed: 100 + seed).Score(Bench.Of(100, noise: 0.05, seed: seed).Fit(method)))];

        Assert.InRange(scores.Average(score => score.Rmse), 0.045, 0.062);
        Assert.InRange(scores.Average(score => score.Coverage), 0.93, 0.975);
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.3)]
    public void Intervals_hold_new_measurements_at_the_calibration_points(double noise)
    {
        // A rough term that took the noise for structure would be too sure of itself just here: it holds under half.
        double Coverage(int seed)
        {
            Bench bench = Bench.Of(80, noise: noise, inputs: 4, seed: seed);
            FitResult result = bench.Fit();
            var random = new Random(100 + seed);
            bench["y"] = [.. bench["a"].Zip(bench["b"], (a, b) => Bench.Hill([a, b]) + Normal.Sample(random, 0, noise))];
            return bench.Score(result).Coverage;
        }

        Assert.InRange(Enumerable.Range(1, 12).Average(Coverage), 0.89, 0.98);
    }

    [Fact]
    public void The_warp_beats_a_plain_model_on_a_skewed_output()
    {
        static double Skewed(double[] x) => Math.Exp((3 * x[0]) - (2 * x[1]) + x[2] + Math.Sin(3 * x[3]));
        Bench train = Bench.Of(60, Skewed, 0, inputs: 4), test = Bench.Of(500, Skewed, 0, inputs: 4, seed: 2);

        Assert.True(test.Score(train.Fit()).Rmse < 0.5 * test.Score(train.Fit(new KrigingOptions())).Rmse);
    }

    [Fact]
    public void An_output_that_is_never_negative_stays_so_unless_it_is_declared_signed()
    {
        Bench bench = Bench.Of(60);
        bench["y"] = [.. bench["a"].Zip(bench["y"], (a, y) => Math.Max(0, (a - 0.4) * y))];
        FitResult result = bench.Fit();

        Assert.All(
            new[] { -3, -1, 0.1, 0.4 }.Select(a => result.At(a, 0.5)),
            estimate => Assert.True(estimate.Low >= 0 && estimate.Value >= estimate.Low && estimate.High > estimate.Value));
        Assert.Equal(Quality.Bad, result.Ask(-50, 0.5).Quality);
        Assert.True(bench.Fit(bench.Options with { Signed = ["Y"] }).At(-1, 0.5).Low < 0);
    }

    [Fact]
    public void The_same_table_gives_the_same_file_on_any_number_of_threads()
    {
        byte[] alone = null;
        Kriging.LinearAlgebra.Cores.OnOneThread(() => alone = Bench.Of(80).Fit().File());

        Assert.Equal(alone, Bench.Of(80).Fit().File());
    }

    [Fact]
    public void Moved_values_are_named_and_kept_until_they_are_excluded()
    {
        Bench bench = Bench.Of(150, noise: 0.05);
        (bench["y"][9], bench["y"][70], bench["y"][120]) = (bench["y"][9] + 0.4, bench["y"][70] - 0.4, bench["y"][120] + 0.4);
        FitResult kept = bench.Fit(), excluded = bench.Fit(bench.Options with { Exclude = [10, 71, 121] });

        Assert.Equal([9, 70, 120], kept.Outputs[0].Suspects.Order());
        Assert.Equal(FitWarningCodes.SuspectRows, Assert.Single(kept.CodedWarnings).Code);
        Assert.Equal((150, 147), (kept.Scores[0].Count, excluded.Scores[0].Count));
        Assert.Empty(excluded.Warnings);
    }

    [Fact]
    public void An_exact_output_that_is_mostly_zero_gets_a_tight_interval_and_few_suspects()
    {
        static double Ramp(double[] x) => 5 * Math.Max(0, x[0] - 0.8);

        // The misses lie by the kink, so one table's coverage turns on where its few nearest rows fell. Several are pooled.
        FitResult[] results = [.. Enumerable.Range(1, 12).Select(seed => Bench.Of(80, Ramp, 0, seed: seed).Fit())];
        Scores[] scores = [.. results.Select(Bench.Of(1000, Ramp, 0, seed: 100).Score)];

        Assert.InRange(results.Average(result => result.Outputs[0].Suspects.Count), 0, 0.02 * 80);
        Assert.InRange(scores.Average(score => score.MeanWidth), 0, 0.05);
        Assert.InRange(scores.Average(score => score.Coverage), 0.93, 0.99);
    }

    [Fact]
    public void A_wild_typing_error_is_the_first_suspect()
    {
        Bench bench = Bench.Of(80);
        bench["y"][30] = 9999;

        Assert.Equal(30, bench.Fit().Outputs[0].Suspects[0]);
    }

    [Fact]
    public void Relevance_tells_an_idle_input_from_the_others()
    {
        double[] shares = InputEffects.Relevance(Bench.Of(100, x => (2 * x[0]) + x[1], inputs: 3).Fit().Regression)[0];

        Assert.Equal([0.8, 0.2, 0], shares, (expected, found) => Math.Abs(expected - found) < 0.05);
    }

    [Fact]
    public void A_fit_stops_when_it_is_cancelled()
    {
        using var stop = new CancellationTokenSource();
        Bench bench = Bench.Of(100);

        Assert.Throws<OperationCanceledException>(
            () => ModelFitter.Fit(bench.Table, bench.Options with { Progress = new Canceller(stop) }, stop.Token));
    }

    [Fact]
    public void Real_turbine_rows_are_estimated_well_and_an_impossible_state_is_flagged()
    {
        string[] inputs = ["AT", "AP", "AH", "AFDP", "GTEP", "TIT", "TAT", "TEY", "CDP"];
        FitResult result = ModelFitter.Fit(
            Table.Read(Repository.Shared("data/gas-turbine/train-267.csv")),
            new FitOptions(inputs, ["NOX"]),
            TestContext.Current.CancellationToken);
        var validation = new ModelValidation(
            result.Model, Table.Read(Repository.Shared("data/gas-turbine/test-1000.csv")), TestContext.Current.CancellationToken);

        Assert.InRange(validation.Outputs[0].Scores.R2, 0.86, 1);
        Assert.InRange(validation.RowsByQuality[Quality.Good], 970, 1000);
        Assert.Equal(Quality.Uncertain, result.Ask(18, 1012, 70, 4.2, 24.7, 1088, 549, 165, 10.5).Quality);
    }

    private sealed class Canceller(CancellationTokenSource stop) : IProgress<string>
    {
        public void Report(string value) => stop.Cancel();
    }
}
