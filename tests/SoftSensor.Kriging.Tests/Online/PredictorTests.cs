using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Kriging.Online;

namespace SoftSensor.Kriging.Tests.Online;

[Trait("Category", "Simd")]
public class PredictorTests
{
    private const double Noise = 0.01;

    private static readonly Dictionary<string, KrigingModel> Models = new()
    {
        ["Matérn 5/2"] = new(Covariance.Matern52(2, 0.7, 1.5, 3), Trend.KnownMean(4), Noise),
        ["Matérn 3/2"] = new(Covariance.Matern32(2, 0.8), Trend.Constant, Noise),
        ["exponential and nugget"] = new(Covariance.Exponential(2, 0.8) + Covariance.Nugget(0.1), Trend.Constant),
        ["nugget and spherical"] = new(Covariance.Nugget(0.1) + Covariance.Spherical(2, 0.6), Trend.Polynomial(2, 3)),
        ["Gaussian with a drift"] = new(Covariance.Gaussian(2, 0.5).On(0, 1), Trend.Constant.WithDrift(2), Noise),
        ["squared exponential"] = new(Covariance.SquaredExponential(2, 0.5, 1, 2), Trend.Polynomial(1, 3), Noise),
        ["generalised exponential"] = new(Covariance.GeneralisedExponential(2, [0.7, 1.5, 3], [1, 1.37, 2]), Trend.Polynomial(1, 3), Noise),
        ["rough generalised exponential"] = new(Covariance.GeneralisedExponential(2, [2], [0.2]), Trend.Constant),
        ["Matérn and city block"] =
            new(Covariance.Matern52(2, 2) + Covariance.GeneralisedExponential(0.3, [1, 2, 3], [1, 1, 1]), Trend.Constant, Noise),
        ["power"] = new(Covariance.Power(2, 0.7), Trend.Constant),
        ["intrinsic"] = new(Covariance.PolynomialGeneralised(1, 0.5, 0.1), Trend.Polynomial(2, 3), Noise),
    };

    public static TheoryData<string> Names => [.. Models.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_compiled_model_predicts_what_its_system_does(string name)
    {
        foreach (int count in new[] { 11, 64, 101 })
        {
            KrigingSystem system = Fit(Models[name], count);
            Evaluator evaluator = Predictor.Compile(system).CreateEvaluator();

            foreach (double[] point in Points(20, seed: 2, spread: 1.5).Append(system.Observations.Points[count - 1].ToArray()))
            {
                AssertClose(system.Predict(point), evaluator.Predict(point));
            }
        }
    }

    [Fact]
    public void Powers_are_summed_over_more_points_than_one_stretch_holds()
    {
        KrigingSystem system = Fit(Models["generalised exponential"], 530);
        Evaluator evaluator = Predictor.Compile(system).CreateEvaluator();

        Assert.All(Points(5, seed: 2), point => AssertClose(system.Predict(point), evaluator.Predict(point)));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_mean_alone_and_a_batch_give_the_same_bits_as_one_prediction(string name)
    {
        KrigingSystem system = Fit(Models[name], 130);
        Evaluator full = Predictor.Compile(system, Noise).CreateEvaluator(), meanOnly = Predictor.CompileMean(system).CreateEvaluator();
        double[][] points = Points(29, seed: 2);
        var batch = new Prediction[points.Length];

        full.PredictMany([.. points.SelectMany(point => point)], batch);

        Assert.Equal(points.Select(point => full.Predict(point)), batch);
        Assert.Equal(points.Select(point => meanOnly.Mean(point)), batch.Select(prediction => prediction.Mean));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Extreme_inputs_give_finite_results_and_leave_no_trace(string name)
    {
        Evaluator evaluator = Predictor.Compile(Fit(Models[name], 100), Noise).CreateEvaluator();
        Prediction before = evaluator.Predict([0.1, 0.2, 0.3]);

        foreach (double[] point in new double[][] { [1e300, -1e300, 1e300], [double.MaxValue, 0, 0], [0, 5e-324, double.MinValue] })
        {
            Prediction far = evaluator.Predict(point);
            Assert.True(double.IsFinite(far.Mean) && double.IsFinite(far.Variance) && far.Variance >= 0, far.ToString());
        }

        Assert.Equal(before, evaluator.Predict([0.1, 0.2, 0.3]));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Predicting_allocates_nothing(string name)
    {
        Evaluator evaluator = Predictor.Compile(Fit(Models[name], 100), Noise).CreateEvaluator();
        double[] points = [.. Points(4, seed: 2).SelectMany(point => point)];
        var batch = new Prediction[4];

        Assert.Equal(0, Allocations.During(() => evaluator.PredictMany(points, batch), calls: 50));
    }

    [Theory]
    [InlineData("Matérn 5/2")]
    [InlineData("squared exponential")]
    [InlineData("Matérn and city block")]
    public void Singles_keep_the_width_of_the_interval_inside_and_outside_the_data(string name)
    {
        KrigingSystem system = Fit(Models[name], 267);
        Predictor cheap = Predictor.Compile(system, Noise);
        Evaluator singles = cheap.CreateEvaluator(), doubles = Predictor.Compile(system).CreateEvaluator();

        Assert.True(cheap.Form.UsesSingles);
        Assert.All(
            Points(1000, seed: 2).Concat(Points(300, seed: 3, spread: 10)),
            point => Assert.InRange(
                Math.Sqrt((singles.Predict(point).Variance + Noise) / (doubles.Predict(point).Variance + Noise)), 0.999, 1.01));
    }

    [Fact]
    public void A_model_with_too_little_noise_for_singles_stays_in_doubles()
    {
        KrigingSystem system = Fit(new KrigingModel(Covariance.SquaredExponential(1, 1), Trend.Constant, 1e-8), 200);

        Assert.False(Predictor.Compile(system, 1e-8).Form.UsesSingles);
    }

    [Theory]
    [InlineData("exponential and nugget")]
    [InlineData("intrinsic")]
    public void A_block_average_is_that_of_the_system(string name)
    {
        KrigingSystem system = Fit(Models[name], 40);
        double[][] offsets = Points(9, seed: 2, spread: 0.2);
        double[] centre = [0.3, 0.4, 0.1];

        Prediction found = Predictor.Compile(system).OverBlock(PointSet.FromRows(offsets)).CreateEvaluator().Predict(centre);

        AssertClose(
            system.PredictBlock(PointSet.FromRows([.. offsets.Select(offset => offset.Zip(centre, (a, b) => a + b).ToArray())])), found);
    }

    [Fact]
    public void Factors_of_any_shape_give_the_variance_that_they_describe()
    {
        double[][] support = Points(37, seed: 1);
        Covariance covariance = Covariance.Matern52(1, 1);
        Matrix explained = LinearAlgebra.Matrices.Random(5, 37, 1), added = LinearAlgebra.Matrices.Random(50, 37, 2);
        double[] point = [0.2, 0.1, -0.3], k = [.. support.Select(other => covariance.Between(point, other))];

        Prediction found = new Predictor(covariance, Trend.KnownMean(3), PointSet.FromRows(support), explained.Row(0), [])
            .WithVariance(new(explained), new(added)).CreateEvaluator().Predict(point);

        double Squares(Matrix factor) => Enumerable.Range(0, factor.Rows).Sum(row => Math.Pow(Spans.Dot(factor.Row(row), k), 2));
        AssertClose(new Prediction(3 + Spans.Dot(explained.Row(0), k), 1 - Squares(explained) + Squares(added)), found);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(75)]
    public void The_nearest_point_is_the_one_that_a_plain_search_finds(int count)
    {
        double[][] points = Points(count, seed: 1);
        var nearest = new NearestPoint(PointSet.FromRows(points), [0.5, double.PositiveInfinity, 2]);
        static double Squared(double[] a, double[] b) => Math.Pow((a[0] - b[0]) / 0.5, 2) + Math.Pow((a[2] - b[2]) / 2, 2);

        Assert.All(Points(30, seed: 2), x => Assert.Equal(points.Min(point => Squared(point, x)), nearest.SquaredDistance(x), 1e-13));
        Assert.Equal(points[..^1].Min(point => Squared(point, points[^1])), nearest.SquaredDistanceToOthers(count - 1), 1e-13);
        Assert.Equal(0, nearest.SquaredDistance(points[1]));
        Assert.Equal(double.PositiveInfinity, nearest.SquaredDistance([double.MaxValue, double.MaxValue, 0]));
        Assert.Equal(0, Allocations.During(() => nearest.SquaredDistance(points[0])));
    }

    private static double[][] Points(int count, int seed, double spread = 1)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(
            _ => Enumerable.Range(0, 3).Select(_ => spread * ((2 * random.NextDouble()) - 1)).ToArray())];
    }

    private static KrigingSystem Fit(KrigingModel model, int count)
    {
        double[][] points = Points(count, seed: 1);
        return new KrigingSystem(
            model, new Observations(PointSet.FromRows(points), [.. points.Select(x => 4 + Math.Sin(3 * x[0]) + (x[1] * x[2]))]));
    }

    private static void AssertClose(Prediction expected, Prediction actual)
    {
        Assert.Equal(expected.Mean, actual.Mean, 1e-10 * Math.Max(1, Math.Abs(expected.Mean)));
        Assert.Equal(expected.Variance, actual.Variance, 1e-10 * Math.Max(1, expected.Variance));
    }
}
