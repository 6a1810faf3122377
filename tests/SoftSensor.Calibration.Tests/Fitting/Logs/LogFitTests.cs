using MathNet.Numerics.Distributions;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Fitting.Logs.Linear;
using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Validation;
using SoftSensor.Memory;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Tests.Fitting;

/// <summary>Simulated logs, in which two inputs wander between random settings.</summary>
[Trait("Category", "Slow")]
public class LogFitTests
{
    private const double Noise = 0.03;

    private static readonly FitOptions Timed = new(["a", "b"], ["y"]) { Time = "time" };

    [Fact]
    public void A_lag_is_learned_and_survives_the_loss_of_every_second_reading()
    {
        FitResult fit = Log(1500, lag: 8, seed: 1).Fit(Timed);
        Scores whole = Log(1000, lag: 8, seed: 2).Score(fit), halved = Log(1000, lag: 8, seed: 2, every: 2).Score(fit);

        Assert.Empty(fit.Warnings);
        Assert.InRange(whole.Rmse, 0, 2 * Noise);
        Assert.InRange(whole.Coverage, 0.88, 1);
        Assert.InRange(halved.Rmse / whole.Rmse, 0, 1.15);
    }

    [Fact]
    public void Signals_on_rows_of_their_own_give_a_model_for_whole_readings()
    {
        const double Moment = 0.002;
        Table whole = Log(1500, lag: 8, seed: 1).Table;
        string[] signals = ["a", "b", "y"];
        double[] times = [.. whole.Column("time").ToNumbers().SelectMany(time => signals.Select((_, place) => time + (place * Moment)))];
        double[] Apart(string name) =>
            [.. whole.Column(name).ToNumbers().SelectMany(value => signals.Select(signal => signal == name ? value : double.NaN))];
        var log = new Bench(new([.. signals.Select(name => KeyValuePair.Create(name, Apart(name))), KeyValuePair.Create("time", times)]));

        FitResult fit = log.Fit(Timed);
        var validation = new ModelValidation(fit.Model, Log(1000, lag: 8, seed: 2).Table);

        Assert.Equal(1, ((MemoryModel)fit.Model).StepSeconds, 1e-6);
        Assert.InRange(validation.Outputs[0].Scores.Rmse, 0, 2 * Noise);
        Assert.InRange(validation.RowsByQuality[Quality.Good], 850, 1000);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(7, 5)]
    [InlineData(141, 139)]
    public void A_dead_time_is_found_to_within_the_steps_that_are_spared(int truth, int expected) =>
        Assert.InRange(DeadTimeSearch.Find(500, steps => 1 + Math.Abs(steps - truth)), expected - 1, expected + 1);

    [Fact]
    public void A_log_of_few_operating_points_is_warned_of() => Assert.Contains(
        Log(60, lag: 8, seed: 1).Fit(Timed).CodedWarnings,
        warning => warning.Code == FitWarningCodes.FewRows && warning.Message.Contains("operating point", StringComparison.Ordinal));

    [Fact]
    public void Without_a_lag_it_is_as_good_as_the_static_model()
    {
        Bench training = Log(500, lag: 0, seed: 1), test = Log(1000, lag: 0, seed: 2);
        double withMemory = test.Score(training.Fit(Timed)).Rmse;

        Assert.InRange(withMemory / test.Score(training.Fit(Timed with { Memory = FitMemory.None })).Rmse, 0, 1.05);
    }

    [Fact]
    public void A_long_log_without_a_lag_is_kriged_through_a_few_points_and_saved_whole()
    {
        FitResult fit = Log(4000, lag: 0, seed: 1).Fit(Timed);
        using var file = new MemoryStream();
        fit.Model.Save(file);
        file.Position = 0;
        var loaded = (MemoryModel)SensorModel.Load(file);
        OutputModel present = loaded.Present.Compiled[0].Stored;
        Estimate[] before = new Estimate[1], after = new Estimate[1];
        fit.Model.CreateEstimator().Estimate([0.3, 0.6], before);
        loaded.CreateEstimator().Estimate([0.3, 0.6], after);

        Assert.Null(present.Main);
        Assert.InRange(Assert.Single(present.Others).Points.Count, 1, 128);
        Assert.Equal(before, after);
        Assert.InRange(Log(1000, lag: 0, seed: 2).Score(fit).Rmse, 0, 1.1 * Noise);
    }

    [Theory]
    [InlineData("Passing the inputs")]
    [InlineData("dead time")]
    [InlineData("learning its lags")]
    public void A_fit_can_be_stopped_at_any_stage(string stage)
    {
        using var stop = new CancellationTokenSource();
        FitOptions options = Timed with { Progress = new StopAt(stage, stop) };

        Assert.ThrowsAny<OperationCanceledException>(() => ModelFitter.Fit(Log(300, lag: 8, seed: 1).Table, options, stop.Token));
    }

    private static Bench Log(int seconds, double lag, int seed, int every = 1)
    {
        var random = new Random(seed);
        (double[] inputs, double[] settings, double output) = ([0.5, 0.5], [0.5, 0.5], Bench.Hill([0.5, 0.5]));
        List<double[]> rows = [];
        for (int second = 0; second < seconds; second++)
        {
            settings = Array.ConvertAll(settings, setting => random.NextDouble() < 0.06 ? random.NextDouble() : setting);
            inputs = [.. inputs.Zip(settings, (input, setting) => double.Lerp(input, setting, 0.3))];
            output = double.Lerp(Bench.Hill(inputs), output, Math.Exp(-1 / lag));
            rows.Add([second, .. inputs, Normal.Sample(random, output, Noise)]);
        }

        string[] names = ["time", "a", "b", "y"];
        double[] Column(int column) => [.. rows.Where(row => row[0] % every == 0).Select(row => row[column])];
        return new Bench(new(names.Select((name, column) => KeyValuePair.Create(name, Column(column)))));
    }

    private sealed class StopAt(string stage, CancellationTokenSource stop) : IProgress<string>
    {
        public void Report(string value)
        {
            if (value.Contains(stage, StringComparison.Ordinal))
            {
                stop.Cancel();
            }
        }
    }
}
