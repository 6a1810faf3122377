using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace SoftSensor.Cli.Tests.Applying;

public sealed class PredictAndValidateTests : IDisposable
{
    private const string Header = "air_flap,rail_pressure,fuel_mass,injection_timing,speed,egr,manifold_pressure";
    private const string Typical = "80,1000,25,5,2200,15,1600";
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Predict_prints_the_estimators_own_numbers_for_each_row_in_order()
    {
        string table = folder.Write("t.csv", $"run,{Header}\n=1+1,{Typical}\n-2,80,1000,25,5,NA,15,1600\nc,80,1000,25,5,9000,15,1600\n");
        string[] lines = (await ToolRun.Succeeds("predict", Shipped.EngineModel, table, "--keep", "run")).Output.TrimEnd().Split('\n');

        var expected = new Estimate[3];
        SensorModel.Load(Shipped.EngineModel).CreateEstimator().Estimate([80, 1000, 25, 5, 2200, 15, 1600], expected);
        Assert.Equal(4, lines.Length);
        Assert.Equal(
            "run,NOx,NOx_low,NOx_high,smoke,smoke_low,smoke_high,CO,CO_low,CO_high,quality,flags,NOx_quality,smoke_quality,CO_quality",
            lines[0]);
        Assert.Equal(
            expected.SelectMany(estimate => new[] { estimate.Value, estimate.Low, estimate.High }),
            lines[1].Split(',')[1..10].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)));
        Assert.Matches(@"^'=1\+1,.*,good,,good,good,good$", lines[1]);
        Assert.Equal("-2,,,,,,,,,,bad,input_missing:speed,bad,bad,bad", lines[2]);
        Assert.EndsWith(",uncertain,extrapolation;out_of_range:speed,uncertain,uncertain,uncertain", lines[3]);
    }

    [Theory]
    [InlineData("MPa", "", "bad input_missing:rail_pressure;input_wrong_unit:rail_pressure", "or give --ignore-units")]
    [InlineData("m/s", "", "bad input_missing:rail_pressure;input_wrong_unit:rail_pressure", "cannot be used")]
    [InlineData("MPa", "--ignore-units", "good ", "Nothing was converted")]
    [InlineData("barg", "", "good ", "Nothing was converted")]
    public async Task Another_unit_is_warned_of_and_treated_as_in_a_message(string unit, string option, string expected, string advice)
    {
        string table = folder.Write("t.csv", $"{Header},NOx\n%,{unit},mg/stroke,deg,1/min,%,hPa,ppm\n{Typical},500\n");
        string[] arguments = [Shipped.EngineModel, table, .. option.Split(' ', StringSplitOptions.RemoveEmptyEntries)];
        ToolRun run = await ToolRun.Succeeds(["predict", .. arguments]);

        Assert.Matches($"^warning: The model has 'rail_pressure' in bar, but .* in {unit}.*{advice}.*\n$", run.Error);
        Assert.Equal(expected, $"{run.Rows()[0]["quality"]} {run.Rows()[0]["flags"]}");
        Assert.Contains($"1 {run.Rows()[0]["quality"]}", (await ToolRun.Succeeds(["validate", .. arguments])).Output);
    }

    [Fact]
    public async Task What_has_no_flags_to_give_refuses_another_unit()
    {
        string engine = folder.Write("t.csv", $"{Header},NOx [mg/m3]\n{Typical},500\n");
        string points = folder.Write("points.csv", "speed [Hz]\n40\n");
        string names = string.Join(',', Enumerable.Range(1, 16).Select(probe => $"p{probe:00} [Pa]"));
        string probes = folder.Write("probes.csv", $"{names}\n{string.Join(',', Enumerable.Repeat(2, 16))}\n");

        Assert.Contains("'NOx' in ppm", await ToolRun.Refuses("validate", Shipped.EngineModel, engine));
        Assert.Contains("'speed' in rpm", await ToolRun.Refuses("optimise", Shipped.EngineModel, "--minimise", "NOx", "--points", points));
        Assert.Contains("'p01' in m/s", await ToolRun.Refuses("flow", "profile", Shipped.PipeModel, probes, "--out", folder.File("p.svg")));
        Assert.Contains("input_wrong_unit:p01", (await ToolRun.Succeeds("predict", Shipped.PipeModel, probes)).Rows()[0]["flags"]);
    }

    [Fact]
    public async Task Bad_input_is_named_and_prints_no_estimates()
    {
        ToolRun text =
            await ToolRun.Of("predict", Shipped.EngineModel, folder.Write("text.csv", $"{Header}\n{Typical}\n80,1000,25,5,fast,15,1600\n"));
        Assert.Equal((2, ""), (text.Status, text.Output));
        Assert.Contains("line 3, column 'speed': 'fast'", text.Error);
        Assert.Contains(
            "no column 'egr'. Did you mean 'erg'?",
            await ToolRun.Refuses("predict", Shipped.EngineModel, folder.Write("t.csv", $"{Header.Replace("egr", "erg")}\n{Typical}\n")));
        Assert.Contains(
            "no column 'NOx'", await ToolRun.Refuses("validate", Shipped.EngineModel, folder.Write("t.csv", $"{Header}\n{Typical}\n")));
        Assert.Contains("does not exist", await ToolRun.Refuses("predict", folder.File("absent.json"), Shipped.EnginePoints));
        Assert.Contains(
            "would be overwritten",
            await ToolRun.Refuses("validate", Shipped.EngineModel, folder.File("t.csv"), "--report", folder.File("t.csv")));
    }

    [Fact]
    public async Task A_damaged_or_newer_model_is_refused_and_a_reformatted_one_is_not()
    {
        string model = await File.ReadAllTextAsync(Shipped.EngineModel, TestContext.Current.CancellationToken);
        Task<string> Refusal(string text) => ToolRun.Refuses("predict", folder.Write("m.json", text), Shipped.EnginePoints);
        int digit = model.IndexOf("0.", model.Length / 2, StringComparison.Ordinal) + 2;

        Assert.Contains("damaged", await Refusal(model[..(model.Length / 2)]));
        Assert.Contains("checksum", await Refusal(model[..digit] + (model[digit] == '7' ? '8' : '7') + model[(digit + 1)..]));
        Assert.Contains("format version 99, which is newer", await Refusal(model.Replace("\"formatVersion\": 1", "\"formatVersion\": 99")));
        Assert.Equal(
            (await ToolRun.Succeeds("predict", Shipped.EngineModel, Shipped.EnginePoints)).Output,
            (await ToolRun.Succeeds(
                "predict",
                folder.Write("m.json", "\uFEFF" + JsonNode.Parse(model).ToString().ReplaceLineEndings("\r\n")),
                Shipped.EnginePoints)).Output);
    }

    [Fact]
    public async Task Validate_scores_each_output_and_writes_a_report()
    {
        ToolRun run =
            await ToolRun.Succeeds("validate", Shipped.EngineModel, Shipped.EnginePoints, "--json", "--report", folder.File("r.html"));
        JsonElement[] outputs = [.. JsonElement.Parse(run.Output).GetProperty("outputs").EnumerateArray()];
        Assert.Equal(["NOx", "smoke", "CO"], outputs.Select(output => output.GetProperty("output").GetString()));
        Assert.All(outputs, output => Assert.InRange(output.GetProperty("r2").GetDouble(), 0.95, 1));
        Assert.All(outputs, output => Assert.InRange(output.GetProperty("coverage").GetDouble(), 0.85, 1));
        Assert.Contains(
            "smoke, the model explains 9", await File.ReadAllTextAsync(folder.File("r.html"), TestContext.Current.CancellationToken));
    }

    [Fact]
    public async Task References_take_away_an_offset()
    {
        IEnumerable<string> rows = EngineRecords.Campaign(600, seed: 5).Select(
            row => string.Join(',', row[..7].Append(row[7] + 80).Select(value => value.ToString(CultureInfo.InvariantCulture))));
        string table = folder.Write("drifted.csv", $"{Header},NOx\n{string.Join('\n', rows)}\n");
        async Task<double> Bias(params string[] options) =>
            JsonElement.Parse((await ToolRun.Succeeds(["validate", Shipped.EngineModel, table, "--json", .. options])).Output).GetProperty(
                "outputs")[0].GetProperty("bias").GetDouble();

        Assert.InRange(await Bias(), -85, -75);
        Assert.InRange(await Bias("--reference-every", "10"), -20, 5);
    }
}
