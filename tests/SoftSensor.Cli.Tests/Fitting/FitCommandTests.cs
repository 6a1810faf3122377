using System.Text.Json;

namespace SoftSensor.Cli.Tests.Fitting;

[Trait("Category", "Slow")]
public sealed class FitCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    private string Model => folder.File("model.json");

    private string[] Wells => ["fit", Repository.File("config/wells/wells.csv"), "--inputs", "u,v", "--outputs", "level", "--out", Model];

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Fit_prints_scores_and_writes_a_model_and_a_report_that_inspect_explains()
    {
        ToolRun fit = await ToolRun.Succeeds(
            "fit",
            Repository.File("config/engine/simulated-calibration.csv"),
            "--inputs",
            "air_flap,rail_pressure,fuel_mass,injection_timing,speed,egr,manifold_pressure",
            "--outputs", "NOx", "--out", Model, "--report", folder.File("fit.html"));
        string text = (await ToolRun.Succeeds("inspect", Model)).Output, page = File.ReadAllText(folder.File("fit.html"));
        JsonElement inspected = JsonElement.Parse((await ToolRun.Succeeds("inspect", Model, "--json")).Output);

        Assert.Matches(@"NOx \[ppm\] +267 +0\.99", fit.Output);
        Assert.Matches(@"speed \[rpm\] .*%", text);
        Assert.Matches("method +auto", text);
        Assert.Equal(
            1, inspected.GetProperty("outputs")[0].GetProperty("relevance").EnumerateObject().Sum(share => share.Value.GetDouble()), 1e-9);
        Assert.All(["class=\"verdict Good\"", "A perfect model", "egr has ", "semivariance"], part => Assert.Contains(part, page));
    }

    [Fact]
    public async Task What_a_compact_model_saved_is_a_note_and_no_warning() =>
        Assert.Matches("(?m)^level, compacted: the estimate ", (await ToolRun.Succeeds([.. Wells, "--compact"])).Error);

    [Fact]
    public async Task Inspect_shows_a_flow_meter_too()
    {
        await ToolRun.Succeeds("flow", "build", Repository.File("config/meter.json"), "--out", Model);

        Assert.Matches(@"(?s)p16.*flow.*kind +flow", (await ToolRun.Succeeds("inspect", Model)).Output);
    }

    [Fact]
    public async Task The_wells_studys_fixed_model_gives_its_known_leave_one_out_error()
    {
        ToolRun run = await ToolRun.Succeeds(
            [
                .. Wells,
                "--covariance",
                "spherical+nugget",
                "--distance",
                "raw",
                "--fix",
                "nugget=1.807,spherical.variance=4.452,range=3.5",
                "--json",
            ]);

        Assert.Equal(1.931, Math.Pow(JsonElement.Parse(run.Output).GetProperty("outputs")[0].GetProperty("rmse").GetDouble(), 2), 1e-3);
        Assert.Contains("spherical.range=3.500 (fixed)", (await ToolRun.Succeeds("inspect", Model)).Output);
    }

    [Theory]
    [InlineData("speed=2000", 10)]
    [InlineData("speed=1500..2000", 20)]
    [InlineData("fuel=Diesel", 15)]
    public async Task Where_fits_a_local_model(string condition, int rows)
    {
        string table = folder.Write("map.csv", "speed,load,fuel,NOx\n" + string.Concat(Enumerable.Range(0, 30)
            .Select(row => $"{1500 + (500 * (row % 3))},{row},{(row % 2 == 0 ? "diesel" : "petrol")},{(row * row) + (row % 3)}\n")));
        ToolRun run = await ToolRun.Succeeds(
            "fit", table, "--inputs", "load", "--outputs", "NOx", "--where", condition, "--method", "gp", "--out", Model, "--json");

        Assert.Equal(rows, JsonElement.Parse(run.Output).GetProperty("rows").GetInt32());
    }

    [Theory]
    [InlineData("--covariance sperical", "Did you mean 'spherical'?")]
    [InlineData("--method auto --trend 1", "takes no --trend")]
    [InlineData("--trend 4", "--trend must be from 0 to 3")]
    [InlineData("--covariance cubic --trend 0", "needs a trend of degree 1")]
    [InlineData("--fix sill=2", "matern52.variance")]
    [InlineData("--fix matern52=2", "Say which")]
    [InlineData("--fix range=0", "positive length scales")]
    [InlineData("--fix range", "NAME=NUMBER")]
    [InlineData("--mean 3 --trend 1", "mean is known")]
    [InlineData("--estimate wls --distance per-input", "one range for all inputs")]
    [InlineData("--block w=1", "'w'")]
    [InlineData("--cokrige level", "named twice")]
    [InlineData("--where u=99", "nearest value")]
    [InlineData("--where u", "COLUMN=VALUE")]
    [InlineData("--exclude 29", "from 1 to 28")]
    [InlineData("--signed levl", "Did you mean 'level'?")]
    public async Task A_wrong_flag_is_named_and_no_model_is_written(string flags, string message)
    {
        Assert.Contains(message, await ToolRun.Refuses([.. Wells, .. flags.Split(' ')]));
        Assert.False(File.Exists(Model));
    }
}
