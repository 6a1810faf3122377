using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Validation;
using SoftSensor.Drift;

namespace SoftSensor.Mqtt.Tests.Serving.References;

[Trait("Category", "Slow")]
public class DriftCorrectionTests
{
    [Fact]
    public void A_meters_bias_is_a_share_of_the_flow_in_either_direction()
    {
        var drift = new DriftCorrection(RealModels.Of("flow"));
        for (int i = 0; i < 3; i++)
        {
            drift.Observe(0, new Estimate(-1, -1.01, -0.99), -1.05);
        }

        Assert.Equal(ReferenceVerdict.Ignored, drift.Observe(0, new Estimate(0, -0.01, 0.01), 0.002));
        Assert.Equal(10.5, drift.Correct(0, new Estimate(10, 9.9, 10.1)).Value, 1e-12);
        Assert.Equal(0, drift.Correct(0, new Estimate(0, 0, 0)).Value);
    }

    [Fact]
    public void An_output_that_cannot_be_negative_stays_so_and_keeps_an_interval()
    {
        var drift = new DriftCorrection(new PlaceValueModel());
        for (int i = 0; i < 3; i++)
        {
            drift.Observe(0, new Estimate(100, 98, 102), 80);
        }

        Assert.Equal(new Estimate(0, 0, 2.5), drift.Correct(0, new Estimate(5, 3, 7)));
    }

    [Fact]
    public void References_from_a_stopped_engine_do_not_bias_the_running_one()
    {
        SensorModel model = SensorModel.Load(Repository.File("config/models/simulated-engine.json"));
        Estimate running = NOx(91.1, 861, 21.7, 8, 1676, 17.5, 1369), stopped = NOx(0, 0, 0, 0, 0, 0, 0);
        var drift = new DriftCorrection(model);

        Assert.All(Enumerable.Range(0, 50), _ => Assert.Equal(ReferenceVerdict.Ignored, drift.Observe(0, stopped, 0)));
        Assert.Equal(running, drift.Correct(0, running));
        Assert.Equal(ReferenceVerdict.Absorbed, drift.Observe(0, running, running.Value + 5));

        Estimate NOx(params double[] inputs)
        {
            var estimates = new Estimate[model.Outputs.Count];
            model.CreateEstimator().Estimate(inputs, estimates);
            return estimates[0];
        }
    }

    [Fact]
    public void A_replay_never_corrects_a_row_by_its_own_measurement()
    {
        double[] measured = [0, 150, 0, 150, 0, 150, 0, double.NaN];
        var table = Table.FromColumns("log", [(new("load"), [.. measured.Select(_ => 100.0)]), (new("NOx"), measured)]);

        ModelValidation replay = Replay(new PlaceValueModel("load"), table, every: 2);

        (Estimate[][] estimates, IReadOnlyList<Surprise> surprises) = ([replay.Outputs[0].Estimates], replay.Surprises);

        Assert.Equal([100, 100, 100, 100, 100, 100, 150, 150], estimates[0].Select(estimate => estimate.Value));
        Assert.Equal(
            [new(1, 0, ReferenceVerdict.Outlier), new(3, 0, ReferenceVerdict.Outlier), new(5, 0, ReferenceVerdict.AtypicalRegime)],
            surprises);
    }

    [Fact]
    public void A_reference_a_day_keeps_a_turbines_interval_honest_a_year_later_and_follows_a_step()
    {
        const int Every = 24;
        SensorModel model = ModelFitter.Fit(
            Table.Read(Repository.Shared("data/gas-turbine/train-267.csv")),
            new FitOptions(["AT", "AP", "AH", "AFDP", "GTEP", "TIT", "TAT", "TEY", "CDP"], ["NOX"]),
            TestContext.Current.CancellationToken).Model;
        Table year = Table.Read(Repository.Shared("data/gas-turbine/gt_2012.csv"));
        ValidatedOutput plain = Replay(model, year, every: null).Outputs[0];
        int half = plain.Measured.Length / 2, settled = half + (20 * Every);
        var withStep = Table.FromColumns("step", [
            .. model.Inputs.Select(input => (input, year.Column(input.Name).ToNumbers())),
            (model.Outputs[0], [.. plain.Measured.Select((value, row) => row < half ? value : value + 10)])]);

        Estimate[] steady = Replay(model, year, Every).Outputs[0].Estimates, stepped = Replay(model, withStep, Every).Outputs[0].Estimates;

        var scores = Scores.Of(plain.Measured, steady);
        Assert.InRange(scores.Coverage, 0.92, 0.97);
        Assert.InRange(scores.Rmse, 0, 0.92 * plain.Scores.Rmse);
        Assert.InRange(stepped[settled].Value - steady[settled].Value, 8, 12);
    }

    private static ModelValidation Replay(SensorModel model, Table table, int? every) =>
        new(model, table, new ValidationOptions { ReferenceEvery = every, ReferenceFrom = every }, TestContext.Current.CancellationToken);
}
