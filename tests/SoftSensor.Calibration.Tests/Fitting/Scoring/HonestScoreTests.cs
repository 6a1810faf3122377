using MathNet.Numerics.Distributions;
using SoftSensor.Calibration.Diagnosis;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Tests.Inputs;
using SoftSensor.Calibration.Validation;

namespace SoftSensor.Calibration.Tests.Fitting;

/// <summary>Rows that vouch for each other must not flatter a fit's scores. The tests on real tables print their figures.</summary>
[Trait("Category", "Slow")]
public class HonestScoreTests(ITestOutputHelper output)
{
    private const double MaxRmseChange = 0.25, MaxGoodChange = 0.05;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(FitMethod.Auto)]
    [InlineData(FitMethod.Gp)]
    public void Points_that_are_held_for_ten_samples_are_scored_by_the_error_between_visits(FitMethod method)
    {
        var options = new FitOptions(["speed", "load"], ["NOx"]) { Method = method };
        FitResult fit = ModelFitter.Fit(Shared("cases/repeats/log.csv"), options, Cancellation);
        (Scores later, double good) = Try(fit, Shared("cases/repeats/new.csv"));

        output.WriteLine($"Printed {fit.Scores[0].Rmse:F2}; new rows {later.Rmse:F2}, covered {later.Coverage:P1}, good {good:P1}");
        Assert.Equal(HoldOut.Repeats, fit.ScoredBy);
        Assert.Empty(fit.SuspectRows[0]);
        Assert.InRange(fit.Scores[0].Rmse / later.Rmse, 0.6, 1.6);
        Assert.InRange(later.Coverage, 0.9, 1);
        Assert.InRange(good, 0.8, 1);
    }

    [Theory]
    [InlineData(FitMethod.Auto, 0)]
    [InlineData(FitMethod.Auto, 0.01)]
    [InlineData(FitMethod.Gp, 0.01)]
    [InlineData(FitMethod.Geostat, 0.01)]
    public void Tripling_a_simulated_table_changes_little(FitMethod method, double jitter)
    {
        Bench bench = Bench.Of(60, noise: 0.1);
        CompareTripled(bench.Table, Bench.Of(200, noise: 0.1, seed: 2).Table, bench.Options with { Method = method }, jitter);
    }

    [Theory]
    [InlineData("bosch-engine", 75, 295, "engine_speed,engine_load,intake_valve_opening,air_fuel_ratio", "NOx", 0.02)]
    [InlineData("ethanol", 66, 22, "C,E", "NOx", 0.01)]
    [InlineData("meuse", 105, 50, "x,y", "log_zinc", 0.02)]
    public void Tripling_a_real_table_changes_little(
        string folder, int trainingRows, int testRows, string inputs, string measured, double jitter) =>
        CompareTripled(
            Shared($"data/{folder}/train-{trainingRows}.csv"),
            Shared($"data/{folder}/test-{testRows}.csv"),
            new FitOptions(inputs.Split(','), [measured]),
            jitters: [0, 0.002, jitter]);

    [Fact]
    public void A_wrong_visit_and_a_wrong_repeat_are_both_suspect()
    {
        Bench once = Bench.Of(60, noise: 0.05);
        once["y"][20] += 1;
        Table tripled = Tripled(once.Table, ["a", "b", "y"], jitter: 0.01);
        var bench = new Bench(new(tripled.ColumnNames.Select(name => KeyValuePair.Create(name, tripled.Column(name).ToNumbers()))));
        bench["y"][10] -= 1;

        Assert.Equal([11, 61, 62, 63], bench.Fit(FitMethod.Gp).SuspectRows[0].Order());
        Assert.Equal(
            [11, 61, 62, 63], TableDiagnosis.Of(bench.Table, bench.Options, Cancellation).Findings.Select(found => found.Row).Order());
    }

    [Fact]
    public void Rows_that_follow_each_other_are_scored_by_stretches_and_scattered_rows_are_not()
    {
        Bench log = Bench.Of(200);
        Assert.Equal(HoldOut.Rows, log.Fit(FitMethod.Gp).ScoredBy);

        log["a"] = [.. Enumerable.Range(0, 200).Select(row => Math.Sin(row / 9.0))];
        log["b"] = [.. Enumerable.Range(0, 200).Select(row => Math.Sin(row / 23.0))];
        log["y"] = [.. log["a"].Zip(log["b"], log["y"]).Select(row => row.First + row.Second + (0.1 * row.Third))];
        FitResult fit = log.Fit(FitMethod.Gp);

        Assert.Equal(HoldOut.Stretches, fit.ScoredBy);
        Assert.Contains(fit.CodedWarnings, warning => warning.Code == FitWarningCodes.RowsInSequence);

        log["t"] = [.. Enumerable.Range(0, 200).Select(row => 0.1 * row)];
        Assert.Equal(HoldOut.Stretches, log.Fit(FitMethod.Gp).ScoredBy);
    }

    [Theory]
    [InlineData(1, 100)]
    [InlineData(3, 40)]
    [InlineData(10, 10)]
    [InlineData(40, 3)]
    public void A_grid_in_its_own_order_is_neither_a_log_nor_repeated(int lines, int steps)
    {
        Bench grid = Bench.Of(lines * steps);
        grid["a"] = [.. Enumerable.Range(0, lines * steps).Select(row => (double)(row / steps) / lines)];
        grid["b"] = [.. Enumerable.Range(0, lines * steps).Select(row => (double)(row % steps) / steps)];
        grid["y"] = [.. grid["a"].Zip(grid["b"], (a, b) => Bench.Hill([a, b]))];

        Assert.Equal(HoldOut.Rows, grid.Fit(FitMethod.Gp).ScoredBy);
    }

    [Theory]
    [InlineData(20, 1)]
    [InlineData(100, 1)]
    [InlineData(20, 2)]
    [InlineData(100, 3)]
    public void Scattered_points_are_seldom_taken_for_repeats(int rows, int inputs)
    {
        int Visits(int seed) => RowGroups.Repeats(Bench.Of(rows, _ => 0, 1, inputs, seed).Data.Points, Cancellation)?.Count ?? rows;

        // Now and then two points do fall together, and are then rightly one.
        Assert.InRange(Enumerable.Range(1, 100).Count(seed => Visits(seed) < 0.9 * rows), 0, 5);
    }

    [Fact]
    public void A_refinery_log_without_its_time_does_not_promise_what_later_rows_deny()
    {
        var options = new FitOptions(["*", "!time"], ["butane"]);
        FitResult fit = ModelFitter.Fit(Shared("data/logs/debutanizer/train.csv"), options, Cancellation);
        (Scores later, double good) = Try(fit, Shared("data/logs/debutanizer/test.csv"));

        output.WriteLine($"Printed {fit.Scores[0].Rmse:F3}; later rows {later.Rmse:F3}, covered {later.Coverage:P1}, good {good:P1}");
        Assert.Equal(HoldOut.Stretches, fit.ScoredBy);
        Assert.InRange(fit.Scores[0].Rmse / later.Rmse, 0.5, 2);
    }

    private static Table Shared(string path) => Table.Read(Repository.Shared(path));

    private static (Scores Scores, double Good) Try(FitResult fit, Table table)
    {
        var validation = new ModelValidation(fit.Model, table, Cancellation);
        Sensor sensor = fit.Model.CreateSensor();
        double good = Enumerable.Range(0, table.RowCount)
            .Average(row => Asked.Of(sensor, [.. validation.Inputs.Select(column => column[row])]).Quality == Quality.Good ? 1.0 : 0);
        return (validation.Outputs[0].Scores, good);
    }

    /// <summary>Each row three times, with noise on every cell as a share of its column's standard deviation.</summary>
    private static Table Tripled(Table table, IEnumerable<string> names, double jitter)
    {
        var random = new Random(1);
        double[] Triple(double[] column)
        {
            double mean = column.Average(), spread = jitter * Math.Sqrt(column.Average(value => Math.Pow(value - mean, 2)));
            return [.. column.SelectMany(value => Enumerable.Repeat(value, 3)).Select(value => Normal.Sample(random, value, spread))];
        }

        return Table.FromColumns("tripled.csv", [.. names.Select(name => (new Quantity(name), Triple(table.Column(name).ToNumbers())))]);
    }

    private void CompareTripled(Table training, Table test, FitOptions options, params double[] jitters)
    {
        FitResult once = ModelFitter.Fit(training, options, Cancellation);
        double good = Try(once, test).Good;
        Assert.All(jitters, jitter =>
        {
            FitResult thrice = ModelFitter.Fit(Tripled(training, [.. options.Inputs, .. options.Outputs], jitter), options, Cancellation);
            double ratio = thrice.Scores[0].Rmse / once.Scores[0].Rmse, change = Try(thrice, test).Good - good;
            output.WriteLine($"Jitter {jitter}: {ratio:F3} of the printed RMSE, and good moves by {change:P1}");
            Assert.InRange(ratio, 1 - MaxRmseChange, 1 + MaxRmseChange);
            Assert.InRange(change, -MaxGoodChange, MaxGoodChange);
        });
    }
}
