using System.Text.Json;

namespace SoftSensor.Cli.Tests.Fitting;

[Trait("Category", "Slow")]
public class SelectTests
{
    [Fact]
    public async Task Fit_and_inspect_and_the_report_name_the_dropped_inputs_and_predict_does_not_ask_for_them()
    {
        using var folder = new TempFolder();
        (string table, string model, string page) = (folder.File("bench.csv"), folder.File("model.json"), folder.File("fit.html"));
        var random = new Random(0);
        File.WriteAllLines(table, Enumerable.Range(0, 40).Select(_ => random.Next(100))
            .Select(speed => $"{speed},{random.Next(100)},5,{(speed * speed) + random.Next(50)}").Prepend("speed,tide,dead,y"));
        File.WriteAllText(folder.File("new.csv"), "speed\n50\n");
        string[] fit = ["fit", table, "--inputs", "*", "--outputs", "y", "--out", model];

        ToolRun plain = await ToolRun.Succeeds(fit), selected = await ToolRun.Succeeds([.. fit, "--select", "--json", "--report", page]);

        Assert.Contains("--select", plain.Error);
        Assert.Contains("tide, dead", selected.Error);
        Assert.Equal(
            ["tide", "dead"], JsonElement.Parse(selected.Output).GetProperty("droppedInputs").EnumerateArray().Select(name => $"{name}"));
        Assert.Matches("dropped inputs +tide, dead", (await ToolRun.Succeeds("inspect", model)).Output);
        Assert.Contains("tide, dead", File.ReadAllText(page));
        Assert.InRange((await ToolRun.Succeeds("predict", model, folder.File("new.csv"))).Column("y")[0], 2450, 2600);
    }
}
