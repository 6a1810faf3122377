using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Steady;
using SoftSensor.Calibration.Validation;
using SoftSensor.Kriging;
using SoftSensor.Regression;
using static SoftSensor.Calibration.Fitting.KrigingOptions;

namespace SoftSensor.Calibration.Tests.Fitting;

[Trait("Category", "Slow")]
public class LargeTableTests
{
    [Theory]
    [InlineData("matern52", null, 2.0)]
    [InlineData("matern32", 1, null)]
    [InlineData("linear+cubic", 1, null)]
    public void Inducing_points_agree_with_the_exact_system(string covariance, int? degree, double? mean)
    {
        Bench bench = Bench.Of(400, noise: 0.1);
        OutputData data = bench.Data;
        KrigingModel model = new FamilyModel(
            new KrigingOptions { Covariance = ParseCovariance(covariance), TrendDegree = degree, Mean = mean }, data, data.Points).Start();
        Posterior exact = Posterior.Of(model, data.Scaled(), groups: null, new FitJob("y"));
        Posterior approximate = InducingPoints.Solve(model, data.Scaled(), 300, groups: null, new FitJob("y"));

        Assert.Equal(300, approximate.Surface.Points.Count);
        Assert.Equal(
            exact.Surface.Compile().CreateEvaluator().Mean([0.3, -0.7]),
            approximate.Surface.Compile().CreateEvaluator().Mean([0.3, -0.7]),
            0.02);
        Assert.All(exact.LeftOut.Zip(approximate.LeftOut), pair =>
        {
            Assert.Equal(pair.First.Mean, pair.Second.Mean, 0.08);
            Assert.Equal(1, pair.Second.Variance / pair.First.Variance, 0.15);
        });
    }

    [Fact]
    public void A_long_table_gives_a_model_of_bounded_size_that_survives_its_file()
    {
        FitResult result = Bench.Of(2500, noise: 0.1).Fit();
        OutputModel stored = result.Regression.Compiled[0].Stored;
        Scores scores = Bench.Of(2000, noise: 0.1, seed: 2).Score(result);
        var reloaded = new Estimate[1];
        SensorModel.Load(new MemoryStream(result.File())).CreateEstimator().Estimate([0.4, 0.6], reloaded);

        Assert.Equal((1500, 400), (stored.MainSurface.Points.Count, stored.Main.Value.Observations.Count));
        Assert.InRange(scores.Rmse, 0.09, 0.106);
        Assert.InRange(scores.Coverage, 0.93, 0.97);
        Assert.Equal(result.At(0.4, 0.6), reloaded[0]);
    }
}
