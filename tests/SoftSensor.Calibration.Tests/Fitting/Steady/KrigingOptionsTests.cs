using SoftSensor.Calibration.Fitting;
using SoftSensor.Kriging;
using static SoftSensor.Calibration.Fitting.KrigingOptions;

namespace SoftSensor.Calibration.Tests.Fitting;

public class KrigingOptionsTests
{
    private static readonly double[] Query = [412, 97];

    /// <summary>A field on a map whose sides differ, so that scaling each input by itself would show.</summary>
    private static Bench Map
    {
        get
        {
            Bench map = Bench.Of(40, x => (100 * Bench.Hill(x)) - 300, 3);
            (map["a"], map["b"]) = ([.. map["a"].Select(a => 1000 * a)], [.. map["b"].Select(b => 200 * b)]);
            return map;
        }
    }

    [Theory]
    [InlineData("simple")]
    [InlineData("ordinary")]
    [InlineData("universal")]
    [InlineData("power")]
    [InlineData("intrinsic")]
    [InlineData("anisotropic")]
    public void Fixed_parameters_in_the_tables_units_give_the_librarys_answer(string kind)
    {
        var sill = new KrigingOptions
        {
            Covariance = ParseCovariance("spherical+nugget"),
            Distance = DistanceKind.Raw,
            Fixed = [("spherical.variance", 900), ("range", 500), ("nugget", 40)],
        };
        Covariance spherical = Covariance.Spherical(900, 500) + Covariance.Nugget(40);
        (KrigingOptions kriging, KrigingModel model) = kind switch
        {
            "simple" => (sill with { Mean = -20 }, new KrigingModel(spherical, Trend.KnownMean(-20))),
            "ordinary" => (sill, new KrigingModel(spherical, Trend.Constant)),
            "universal" => (sill with { TrendDegree = 3 }, new KrigingModel(spherical, Trend.Polynomial(3, 2))),
            "power" => (
                sill with { Covariance = ParseCovariance("power"), Fixed = [("variance", 0.3), ("exponent", 1.4), ("noise", 9)] },
                new KrigingModel(Covariance.Power(0.3, 1.4), Trend.Constant, 9)),
            "intrinsic" => (
                sill with
                {
                    Covariance = ParseCovariance("polynomial"),
                    Fixed = [("linear", 0.5), ("cubic", 1e-5), ("quintic", 1e-11), ("noise", 0)],
                },
                new KrigingModel(Covariance.PolynomialGeneralised(0.5, 1e-5, 1e-11), Trend.Polynomial(2, 2))),
            _ => (
                new KrigingOptions { Fixed = [("variance", 900), ("range.a", 400), ("range.b", 150), ("noise", 9)] },
                new KrigingModel(Covariance.Matern52(900, 400, 150), Trend.Constant, 9)),
        };

        AssertSame(SystemOf(model, Map).Predict(Query), model.Noise.Value, Map.Fit(kriging).At(Query));
    }

    [Fact]
    public void A_nugget_honours_the_data_and_noise_smooths_it()
    {
        var kriging = new KrigingOptions { Covariance = ParseCovariance("exponential+nugget"), Fixed = [("nugget", 100)] };
        double[] first = [Map["a"][0], Map["b"][0]];

        Assert.Equal(Map["y"][0], Map.Fit(kriging).At(first).Value, 1e-6);
        Assert.NotEqual(
            Map["y"][0],
            Map.Fit(kriging with { Covariance = ParseCovariance("exponential"), Fixed = [("noise", 100)] }).At(first).Value,
            0.01);
    }

    [Fact]
    public void A_block_is_the_average_over_its_cells()
    {
        var kriging = new KrigingOptions
        {
            Covariance = ParseCovariance("exponential"),
            Distance = DistanceKind.Raw,
            Fixed = [("variance", 900), ("range", 300), ("noise", 9)],
            Block = [("a", 80), ("B", 40)],
        };
        double[] steps = [-3, -1, 1, 3];
        PointSet cells = PointSet.FromRows(
            [.. steps.SelectMany(i => steps.Select(j => new[] { Query[0] + (10 * i), Query[1] + (5 * j) }))]);

        AssertSame(
            SystemOf(new KrigingModel(Covariance.Exponential(900, 300), Trend.Constant, 9), Map).PredictBlock(cells),
            0,
            Map.Fit(kriging).At(Query));
    }

    [Fact]
    public void A_drift_becomes_an_input_that_the_mean_follows()
    {
        Bench bench = Bench.Of(40, x => Bench.Hill(x) + (5 * x[2]), inputs: 3);
        FitResult result = bench.Fit(new FitOptions(["a", "b"], ["y"]) { Kriging = new KrigingOptions { Drift = ["c"] } });

        Assert.Equal(["a", "b", "c"], result.Model.Inputs.Select(input => input.Name));
        Assert.Equal(2.5, result.At(0.5, 0.5, 0.75).Value - result.At(0.5, 0.5, 0.25).Value, 0.03);
    }

    [Theory]
    [InlineData("spherical+nugget", "Wls")]
    [InlineData("power", "Wls")]
    [InlineData("gaussian", "Ml")]
    [InlineData("generalised-exponential+matern32", "Reml")]
    [InlineData("polynomial", "Reml")]
    public void Every_way_of_estimating_gives_a_useful_model(string covariance, string estimation)
    {
        FitResult result = Bench.Of(80).Fit(new KrigingOptions
        {
            Covariance = ParseCovariance(covariance),
            Estimation = Enum.Parse<EstimationKind>(estimation),
            Distance = DistanceKind.Scaled,
        });

        Assert.InRange(Bench.Of(300, seed: 2).Score(result).R2, 0.95, 1);
    }

    [Fact]
    public void A_cheap_output_helps_a_costly_one_and_the_model_survives_its_file()
    {
        static double Wavy(double[] x) => Math.Sin(7 * x[0]) * Math.Cos(5 * x[1]);
        Bench bench = Bench.Of(120, x => Wavy(x) + (0.3 * x[0])), test = Bench.Of(300, x => Wavy(x) + (0.3 * x[0]), seed: 2);
        bench["cheap"] = Bench.Of(120, x => 50 - (20 * Wavy(x)), 0.3)["y"];
        bench["y"].AsSpan(14).Fill(double.NaN);
        FitResult helped = bench.Fit(new KrigingOptions { Cokriged = ["cheap"] });
        var reloaded = new Estimate[1];
        SensorModel.Load(new MemoryStream(helped.File())).CreateEstimator().Estimate([0.4, 0.6], reloaded);

        Assert.True(test.Score(helped).Rmse < 0.3 * test.Score(bench.Fit()).Rmse);
        Assert.InRange(test.Score(helped).Coverage, 0.85, 1);
        Assert.Equal(helped.At(0.4, 0.6).Value, reloaded[0].Value, 1e-6);
        Assert.Equal(helped.At(0.4, 0.6).High, reloaded[0].High, 1e-4);
    }

    private static KrigingSystem SystemOf(KrigingModel model, Bench bench) =>
        new(model, new Observations(PointSet.FromColumns(bench["a"], bench["b"]), bench["y"]));

    private static void AssertSame(Prediction expected, double noise, Estimate found)
    {
        Assert.Equal(expected.Mean, found.Value, 1e-5);
        Assert.Equal(1, found.Width() / (2 * 1.959964 * Math.Sqrt(expected.Variance + noise)), noise > 0 ? 0.01 : 1e-5);
    }
}
