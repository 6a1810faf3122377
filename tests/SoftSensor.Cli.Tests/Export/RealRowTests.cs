using System.Globalization;
using SoftSensor.Calibration.Export;

namespace SoftSensor.Cli.Tests.Export;

[Trait("Category", "Slow")]
public class RealRowTests
{
    [Theory]
    [InlineData("ethanol/train-66.csv", "ethanol/test-22.csv", "NOx", "")]
    [InlineData("gas-turbine/train-267.csv", "gas-turbine/test-1000.csv", "NOX", "")]
    [InlineData("logs/tanks/train.csv", "logs/tanks/test.csv", "y", "time")]
    [InlineData("logs/whtc/train.csv", "logs/whtc/test.csv", "nox", "time")]
    [InlineData("logs/debutanizer/train.csv", "logs/debutanizer/test.csv", "butane", "time")]
    public async Task Exported_C_equals_predict_here_and_on_the_Cortex_M4(string train, string test, string output, string time)
    {
        using var folder = new TempFolder();
        (string path, string rows) = (folder.File("model.json"), Repository.Shared($"data/{test}"));
        string[] options = time is "" ? ["--inputs", "*"] : ["--inputs", "*", "--time", time];
        await ToolRun.Succeeds(["fit", Repository.Shared($"data/{train}"), "--outputs", output, "--out", path, .. options]);
        SensorModel model = SensorModel.Load(path);
        Answer[] predicted = [.. (await ToolRun.Succeeds("predict", path, rows)).Rows().Select(row =>
        {
            double Number(string suffix) =>
                row[output + suffix] is "" ? double.NaN : double.Parse(row[output + suffix], CultureInfo.InvariantCulture);
            Quality quality = Enum.Parse<Quality>(row["quality"], ignoreCase: true);
            uint flags = Agreement.BitsOf(row["flags"].Split(';', StringSplitOptions.RemoveEmptyEntries));
            return new Answer([new(Number(""), Number("_low"), Number("_high"))], quality, flags, [quality]);
        })];

        foreach (string compiler in new[] { Target.Gcc, Target.CortexM4 })
        {
            Outcome outcome = Target.Run(compiler, new CExport(model, Target.Name), Readings.From(rows, model, time));
            Agreement agreement = Agreement.Between(predicted, outcome.Answers);
            TestContext.Current.TestOutputHelper?.WriteLine($"{compiler}: {agreement}");
            Assert.True(agreement is { Difference: < Agreement.Tolerance, SameQualities: >= 0.98, GoodForBad: 0 }, $"{agreement}");
        }
    }
}
