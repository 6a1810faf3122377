using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Logs.Lagged;
using SoftSensor.Calibration.Fitting.Logs.Linear;
using SoftSensor.Calibration.Fitting.Logs.Rows;

namespace SoftSensor.Calibration.Tests.Fitting;

public class WideRidgeTests
{
    [Fact]
    public void With_fewer_rows_than_states_the_error_that_chooses_is_that_of_the_plain_solution()
    {
        Bench bench = LogPlants.Log((inputs, _) => inputs[0] - inputs[5], 70, seed: 1, inputs: 12, dwell: 1, noise: 0.1);
        FitOptions options = bench.Options with { Time = "time" };
        var rows = new LogRows(TrainingColumns.Read(new TableStack([bench.Table]), options), options, []);
        var prepared = PreparedLog.Of(rows, options, CancellationToken.None);
        var targets = new Targets(prepared.Lagged, rows, 0, prepared.Sample.Outputs[0].Scaling);

        var ridge = RidgeMember.Fit(prepared.Lagged, targets, new FitJob("y"));
        double[] plain = [.. ridge.Folds.Value.Select((fold, index) => fold.SquaredError(ridge.Weights(without: index)) / fold.Count)];

        Assert.InRange(targets.Measured.Count(), 1, prepared.Lagged.Width - 1);
        Assert.Equal(1, ridge.Error / TypicalError.Of(plain), 1e-3);
    }
}
