using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Validation;

namespace SoftSensor.Calibration.Tests.Fitting;

/// <summary>Fits to simulated logs with faults, scored against the plant's true values.</summary>
[Trait("Category", "Slow")]
public class DirtyFitTests
{
    private const double Noise = 0.5;

    [Fact]
    public void An_analyser_frozen_for_15_per_cent_of_a_log_raises_the_error_by_under_half_the_noise()
    {
        FitResult clean = Fit(Log()), frozen = Fit(Log().Frozen(400, 150));

        Assert.InRange(Error(frozen) - Error(clean), double.MinValue, Noise / 2);
        frozen.Warns("y is frozen in rows 401-550 (log.csv line 402, time 400 to 549). These 150 values are left out.");
        Assert.Equal(Enumerable.Range(401, 150), frozen.SuspectRows[0]);
    }

    [Fact]
    public void Faults_that_are_kept_are_still_named()
    {
        SimulatedLog log = new SimulatedLog(Plant.Static, seed: 1, rows: 2000).Wrong([700], by: 30).Sampled(every: 20);
        FitOptions options = log.Options with { Memory = FitMemory.None, Method = FitMethod.Geostat, KeepFaults = true };

        FitResult fit = ModelFitter.Fit(log.Table, options, TestContext.Current.CancellationToken);

        Assert.Equal((100, 701), (fit.RowCount, fit.SuspectRows[0][0]));
        fit.Warns("This value is kept");
    }

    [Fact]
    public void Without_a_memory_a_held_output_is_thinned_and_its_wrong_sample_is_left_out()
    {
        SimulatedLog log = new SimulatedLog(Plant.Static, seed: 1, rows: 2000).Wrong([700], by: 30).Held(every: 20);

        FitResult fit = ModelFitter.Fit(log.Table, log.Options with { Memory = FitMemory.None }, TestContext.Current.CancellationToken);

        Assert.Equal(99, fit.RowCount);
        Assert.Equal(701, fit.SuspectRows[0][0]);
        Assert.Equal([FitWarningCodes.HeldOutput, FitWarningCodes.FaultyOutput], fit.CodedWarnings.Take(2).Select(warning => warning.Code));
    }

    [Fact]
    public void Hundreds_of_spikes_give_one_short_warning()
    {
        var log = new SimulatedLog(Plant.Lag, seed: 1, rows: 20_000);
        log.Wrong([.. Enumerable.Range(2, 200).Select(spike => 97 * spike)], by: 40);

        CalibrationWarning warning = Calibration.Fitting.Faults.FaultWarnings.Of(log.Screen(), log.Options).First();

        Assert.Matches(@"and 19\d more", warning.Message);
        Assert.InRange(warning.Message.Length, 1, 320);
    }

    private static SimulatedLog Log() => new(Plant.Lag, seed: 1, rows: 1000, Noise);

    private static FitResult Fit(SimulatedLog log) => ModelFitter.Fit(log.Table, log.Options, TestContext.Current.CancellationToken);

    private static double Error(FitResult fit) =>
        new ModelValidation(fit.Model, new SimulatedLog(Plant.Lag, seed: 2, noise: 0).Table, TestContext.Current.CancellationToken)
            .Outputs[0].Scores.Rmse;
}
