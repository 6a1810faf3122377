using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Tests.Inputs;

/// <summary>
/// The checks on a turbine, whose inputs move together, and on an engine's designed experiment. They print their figures.
/// </summary>
[Trait("Category", "Slow")]
public class MeasuredInputTests(ITestOutputHelper output)
{
    private static readonly string[] Turbine = ["AT", "AP", "AH", "AFDP", "GTEP", "TIT", "TAT", "TEY", "CDP"];
    private static readonly string[] Engine = ["engine_speed", "engine_load", "intake_valve_opening", "air_fuel_ratio"];

    [Fact]
    public void A_turbine_does_without_any_one_input()
    {
        SensorModel model = Fit("gas-turbine/train-267.csv", Turbine, "NOX");
        double[][] rows = Rows("gas-turbine/test-1000.csv", [.. Turbine, "NOX"]);
        (double Rmse, double Coverage) Score(Sensor sensor, Func<double[], double[]> change)
        {
            (Asked Asked, double Measured)[] results = [.. rows.Select(row => (Asked.Of(sensor, change(row[..^1])), row[^1]))];
            return (
                Math.Sqrt(results.Average(result => Math.Pow(result.Asked.Estimate.Value - result.Measured, 2))),
                results.Average(result => result.Asked.Covers(result.Measured) ? 1.0 : 0));
        }

        double intact = Score(model.CreateSensor(), reading => reading).Rmse;
        Sensor replacing = model.CreateSensor(new() { Replace = true });
        Assert.All(Turbine.Index(), input =>
        {
            (double rmse, double coverage) = Score(replacing, reading => Asked.With(reading, input.Index, double.NaN));
            output.WriteLine($"Without {input.Item}: {rmse / intact:0.000} of the RMSE of {intact:0.000}, coverage {coverage:P1}");
            Assert.InRange(rmse / intact, 0, 1.25);
            Assert.InRange(coverage, 0.92, 1);
        });
    }

    [Fact]
    public void An_offset_of_three_deviations_is_named_and_sound_rows_seldom_are()
    {
        Sensor sensor = Fit("gas-turbine/train-267.csv", Turbine, "NOX").CreateSensor();
        double[][] rows = Rows("gas-turbine/test-1000.csv", Turbine);
        double Named(int input)
        {
            double mean = rows.Average(row => row[input]), offset = 3 * Math.Sqrt(rows.Average(row => Math.Pow(row[input] - mean, 2)));
            return rows.SelectMany(row => new[] { -offset, offset }.Select(by => Asked.Of(sensor, Asked.With(row, input, row[input] + by))))
                .Average(asked => asked.Flags.Any(flag => flag.EndsWith($":{Turbine[input]}", StringComparison.Ordinal)) ? 1.0 : 0);
        }

        double[] named = [.. Turbine.Select((_, input) => Named(input))];
        double alarms = Alarms(sensor, rows), later = Alarms(sensor, Rows("gas-turbine/gt_2012.csv", Turbine));
        output.WriteLine($"Named {named.Average():P1} ({string.Join(' ', named)}); alarms {alarms:P1}, and a year later {later:P1}");
        Assert.InRange(named.Average(), 0.85, 1);
        Assert.InRange(alarms, 0, 0.03);
    }

    [Theory]
    [InlineData(75)]
    [InlineData(267)]
    public void No_setting_of_a_designed_experiment_is_suspect(int rows)
    {
        Sensor sensor = Fit($"bosch-engine/train-{rows}.csv", Engine, "NOx").CreateSensor();

        Assert.DoesNotContain(
            Rows("bosch-engine/test-295.csv", Engine).SelectMany(row => Asked.Of(sensor, row).Flags),
            flag => flag.StartsWith(QualityFlags.InputSuspect, StringComparison.Ordinal));
    }

    private static double Alarms(Sensor sensor, double[][] rows) =>
        rows.Average(row => Asked.Of(sensor, row).Flags.Any(flag => flag.Contains(':', StringComparison.Ordinal)) ? 1.0 : 0);

    private static SensorModel Fit(string table, string[] inputs, string output) => ModelFitter
        .Fit(Table.Read(Repository.Shared($"data/{table}")), new FitOptions(inputs, [output]), TestContext.Current.CancellationToken).Model;

    private static double[][] Rows(string file, string[] names)
    {
        Table table = Table.Read(Repository.Shared($"data/{file}"));
        double[][] columns = [.. names.Select(name => table.Column(name).ToNumbers())];
        return [.. Enumerable.Range(0, table.RowCount).Select(row => Array.ConvertAll(columns, column => column[row]))];
    }
}
