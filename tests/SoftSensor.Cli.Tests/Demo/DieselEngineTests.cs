using SoftSensor.Calibration.Tables;
using SoftSensor.Cli.Demo;

namespace SoftSensor.Cli.Tests.Demo;

public class DieselEngineTests
{
    [Theory]
    [InlineData("simulated-calibration.csv", 267, 1)]
    [InlineData("simulated-validation.csv", 50, 2)]
    public void The_shipped_tables_are_campaigns_on_the_simulated_engine(string file, int points, int seed)
    {
        Table table = Table.Read(Repository.File($"config/engine/{file}"));
        double[][] rows = [.. EngineRecords.Campaign(points, seed)];
        foreach ((int column, Quantity quantity) in DieselEngine.Inputs.Concat(DieselEngine.Outputs).Index())
        {
            Assert.Equal(quantity, table.Column(quantity.Name).Quantity);
            Assert.Equal(rows.Select(row => row[column]), table.Column(quantity.Name).ToNumbers());
        }
    }

    [Fact]
    public void Recirculation_trades_NOx_for_smoke()
    {
        double[] little = DieselEngine.Emissions(DieselEngine.Settings([0.5, 0.5, 0.5, 0.5, 0.5, 0.1, 0.5]));
        double[] much = DieselEngine.Emissions(DieselEngine.Settings([0.5, 0.5, 0.5, 0.5, 0.5, 0.9, 0.5]));
        Assert.True(much[0] < 0.6 * little[0]);
        Assert.True(much[1] > 1.5 * little[1]);
    }

    [Theory]
    [InlineData("simulated-drive.csv", 4500, 1)]
    [InlineData("simulated-drive-later.csv", 900, 2)]
    public void The_shipped_logs_are_drives_of_the_simulated_engine(string file, int rows, int seed)
    {
        Table table = Table.Read(Repository.File($"config/engine/{file}"));
        double[][] log = [.. EngineRecords.Log(rows, seed)];
        foreach ((int column, string name) in table.ColumnNames.Index())
        {
            Assert.Equal(log.Select(row => row[column]), table.Column(name).ToNumbers());
        }
    }
}
