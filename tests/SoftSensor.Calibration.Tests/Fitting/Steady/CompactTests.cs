using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Fitting.Compacting;
using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Validation;
using SoftSensor.Kriging;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Tests.Fitting;

[Trait("Category", "Slow")]
public class CompactTests
{
    private static readonly Dictionary<string, Func<double[], double>> Plants = new()
    {
        ["hill"] = Bench.Hill,
        ["skewed"] = x => Math.Exp((2 * x[0]) - (2 * x[1]) + x[2]) / 3,
        ["kinked"] = x => (2 * Math.Abs(x[0] - 0.4)) + Math.Max(0, x[1] + x[2] - 1),
        ["ridged"] = x => 1 / (1 + Math.Exp(-12 * (x[0] - x[1]))),
    };

    [Theory]
    [InlineData("hill")]
    [InlineData("skewed")]
    [InlineData("kinked")]
    [InlineData("ridged")]
    public void A_small_copy_scores_near_the_full_model_on_new_rows(string plant)
    {
        Bench train = Bench.Of(200, Plants[plant], 0.05, inputs: 3), test = Bench.Of(2000, Plants[plant], 0.05, inputs: 3, seed: 2);
        FitResult compact = Compact(train), full = train.Fit();
        (Scores small, Scores large) = (test.Score(compact), test.Score(full));

        Assert.InRange(small.Rmse / large.Rmse, 0.9, 1.05);
        Assert.Equal(large.Coverage, small.Coverage, 0.025);
        Assert.InRange(small.MeanWidth / large.MeanWidth, 0.9, 1.15);
        OutputModel stored = compact.Regression.Compiled[0].Stored;
        Assert.True(stored is { Others: [], MainSurface: { Covariance: CovarianceTerm, Points.Count: <= 128 } });
        Assert.InRange(stored.Main!.Value.Observations.Count, 8, 64);

        // Its own scores are held out too, so they are no more hopeful than the full model's.
        Assert.Equal(small.Rmse / large.Rmse, compact.Scores[0].Rmse / full.Scores[0].Rmse, 0.04);
    }

    [Fact]
    public void It_says_what_it_saved_and_what_it_gave_up_in_a_warning_and_in_the_file()
    {
        Bench bench = Bench.Of(120, noise: 0.05);
        FitResult compact = Compact(bench), full = bench.Fit();

        string said = Assert.Single(compact.CodedWarnings, warning => warning.Code == FitWarningCodes.Compacted).Message;

        Assert.Matches(@"^y, compacted: the estimate takes 1 covariance term on \d+ points in place of \d covariance terms on 120", said);
        Assert.Contains($"the RMSE goes from {Figures.Round(full.Scores[0].Rmse)} to {Figures.Round(compact.Scores[0].Rmse)}", said);
        Assert.EndsWith(compact.Model.Provenance["y compact"], said);
        Assert.DoesNotContain(full.CodedWarnings, warning => warning.Code == FitWarningCodes.Compacted);
        Assert.Equal(compact.File(), Compact(bench).File());
        var estimates = new Estimate[1];
        SensorModel.Load(new MemoryStream(compact.File())).CreateEstimator().Estimate([0.3, 0.6], estimates);
        Assert.Equal(compact.At(0.3, 0.6), estimates[0]);
    }

    // Among idle inputs, only the variance can show the hole.
    [Theory]
    [InlineData(2, 1)]
    [InlineData(7, 1)]
    [InlineData(7, 2)]
    [InlineData(7, 3)]
    public void Estimates_that_are_good_keep_their_coverage_in_a_hole(int inputs, int seed)
    {
        static double Waves(double[] x) => Math.Sin(7 * x[0]) * Math.Cos(6 * x[1]);
        static bool IsOutsideHole(double[] x) => double.Hypot(x[0] - 0.5, x[1] - 0.5) > 0.3;
        Bench bench = Bench.Of(200, Waves, 0.05, inputs, seed, IsOutsideHole);
        Bench inside = Bench.Of(2000, Waves, 0.05, inputs, 100 + seed, x => !IsOutsideHole(x));
        (int Good, double Coverage) InHole(FitResult fit)
        {
            bool[] held = [.. inside["y"]
                .Select((measured, row) => (measured, Answer: fit.Ask([.. bench.Options.Inputs.Select(name => inside[name][row])])))
                .Where(row => row.Answer.Quality == Quality.Good)
                .Select(row => row.measured >= row.Answer.Estimate.Low && row.measured <= row.Answer.Estimate.High)];
            return (held.Length, held.Count(isHeld => isHeld) / (double)held.Length);
        }

        ((int Good, double Coverage) compact, (int Good, double Coverage) full) = (InHole(Compact(bench)), InHole(bench.Fit()));

        Assert.InRange(compact.Coverage, Math.Min(0.95, full.Coverage) - 0.05, 1);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_gap_with_a_step_in_it_is_flagged_as_the_full_model_flags_it(int seed)
    {
        static double Step(double[] x) => (x[0] > 0.5 ? 2 : 0) + x[1];
        static bool IsInGap(double[] x) => Math.Abs(x[0] - 0.5) < 0.15;
        Bench bench = Bench.Of(200, Step, 0.05, inputs: 3, seed, x => !IsInGap(x)), gap = Bench.Of(1000, Step, 0.05, 3, 9, IsInGap);
        int Good(FitResult fit) => gap["a"].Where((a, row) => fit.Ask(a, gap["b"][row], gap["c"][row]).Quality == Quality.Good).Count();

        Assert.InRange(Good(Compact(bench)), 0, Good(bench.Fit()) + 50);
    }

    [Theory]
    [InlineData(60)]
    [InlineData(200)]
    public void Exact_data_that_no_copy_can_match_keep_the_full_estimate(int rows)
    {
        Bench bench = Bench.Of(rows, x => 1 + x[0] - (2 * x[1]), noise: 0);
        FitResult compact = Compact(bench);

        compact.Warns("the estimate keeps its");
        Assert.Equal(bench.Fit().At(0.3, 0.6).Value, compact.At(0.3, 0.6).Value, 5e-5);
    }

    [Fact]
    public void Repeats_a_switch_and_constant_columns_are_copied_too()
    {
        Bench once = Bench.Of(60, noise: 0.05, inputs: 4);
        var random = new Random(5);
        double[] Thrice(double[] column) => [.. column, .. column, .. column];
        var bench = new Bench(new()
        {
            ["a"] = Thrice(once["a"]),
            ["b"] = Thrice(once["b"]),
            ["c"] = Thrice([.. once["c"].Select(value => Math.Round(value))]),
            ["d"] = Thrice([.. once["d"].Select(_ => 7.0)]),
            ["flat"] = Thrice([.. once["d"].Select(_ => 3.0)]),
        });
        bench["y"] = [.. Thrice(once["y"]).Zip(bench["c"], (y, on) => y + on + (0.05 * random.NextDouble()))];

        FitResult compact = bench.Fit(bench.Options with { Outputs = ["y", "flat"], Compact = true });

        compact.Warns("y, compacted: the estimate takes 1 covariance term");
        Assert.Equal(HoldOut.Repeats, compact.ScoredBy);
        Assert.Equal(Bench.Hill([0.4, 0.5]) + 1.025, compact.At(0.4, 0.5, 1, 7).Value, 0.06);
    }

    [Fact]
    public void A_copy_finds_a_function_of_its_own_form_wherever_its_points_start()
    {
        PointSet trials = Bench.Of(1000).Data.Points;
        CovarianceTerm truth = Covariance.Matern32(1, 0.8, 2);
        double[] values = [.. Enumerable.Range(0, trials.Count).Select(
            at => truth.Between(trials[at], [0.7, -0.4]) - (2 * truth.Between(trials[at], [-0.9, 0.8])))];
        var start = new KrigingModel(Covariance.Matern52(1, 1, 1), Trend.Constant);

        (Surface copy, double miss) = SmallMean.Fit(new Observations(trials, values), start, size: 4, new FitJob("y"));

        Assert.InRange(miss, 0, 1e-4);
        Assert.Equal(0.8, ((CovarianceTerm)copy.Covariance).LengthScaleAt(0), 0.1);
    }

    [Fact]
    public void Another_method_or_a_memory_is_refused_with_the_remedy()
    {
        Bench bench = Bench.Of(20);
        FitOptions options = bench.Options with { Compact = true };

        Assert.Contains("another FitOptions.Method", bench.Refusal(options with { Method = FitMethod.Gp }));
        Assert.Contains("give FitOptions.Memory none", bench.Refusal(options with { Inputs = ["a"], Time = "b" }));
    }

    private static FitResult Compact(Bench bench) => bench.Fit(bench.Options with { Compact = true });
}
