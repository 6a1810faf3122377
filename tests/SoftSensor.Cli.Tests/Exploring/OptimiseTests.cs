using SoftSensor.Calibration.Behaviour;
using SoftSensor.Cli.Demo;

namespace SoftSensor.Cli.Tests.Exploring;

[Trait("Category", "Slow")]
public class OptimiseTests
{
    private const int Fuel = 2, Speed = 4, Nox = 0, Smoke = 1, Co = 2;

    private static readonly string[] AtPartLoad = ["--at", "speed=2000", "--at", "fuel_mass=25"];

    [Fact]
    public async Task It_is_at_least_as_good_as_the_best_of_100000_random_good_settings()
    {
        const int GoodSettings = 100_000;
        SensorModel model = SensorModel.Load(Shipped.EngineModel);
        (InputSpan[] spans, Estimator estimator, Random random) = (InputSpan.Of(model), model.CreateEstimator(), new Random(1));
        (double least, double most, Estimate[] estimates) = (double.PositiveInfinity, 0, new Estimate[model.Outputs.Count]);
        for (int good = 0; good < GoodSettings;)
        {
            double[] setting = [.. spans.Select(span => span.At(random.NextDouble()))];
            (setting[Speed], setting[Fuel]) = (2000, 25);
            if (estimator.Estimate(setting, estimates) == Quality.Good)
            {
                good++;
                least = estimates[Smoke].High <= 1 ? Math.Min(least, estimates[Nox].Value) : least;
                most = Math.Max(most, estimates[Nox].Value);
            }
        }

        ToolRun lowest = await Optimise(["--minimise", "NOx", "--limit", "smoke<=1", .. AtPartLoad]);
        ToolRun highest = await Optimise(["--maximise", "NOx", .. AtPartLoad]);

        TestContext.Current.TestOutputHelper.WriteLine(
            $"{lowest.Column("NOx")[0]} and {highest.Column("NOx")[0]} against {least} and {most}");
        Assert.InRange(Assert.Single(lowest.Column("NOx")), 0.5 * least, least);
        Assert.InRange(lowest.Column("smoke_high")[0], 0, 1);
        Assert.InRange(Assert.Single(highest.Column("NOx")), most, 2 * most);
    }

    [Fact]
    public async Task Its_limits_hold_on_the_true_engine_at_nine_in_ten_operating_points()
    {
        const double MaxSmoke = 2, MaxCo = 400;
        using var folder = new TempFolder();
        IEnumerable<string> points = Enumerable.Range(0, 50).Select(point => $"{1400 + (175 * (point % 10))},{12 + (6 * (point / 10))}");
        string table = folder.Write("points.csv", string.Join('\n', points.Prepend("speed,fuel_mass")));

        ToolRun map = await Optimise("--minimise", "NOx", "--limit", $"smoke<={MaxSmoke}", "--limit", $"CO<={MaxCo}", "--points", table);

        Assert.Equal(points, map.Rows().Select(row => $"{row["speed"]},{row["fuel_mass"]}"));
        double[][] inputs = [.. DieselEngine.Inputs.Select(input => map.Column(input.Name))];
        int held = Enumerable.Range(0, 50).Select(row => DieselEngine.Emissions([.. inputs.Select(column => column[row])]))
            .Count(truth => truth[Smoke] <= MaxSmoke && truth[Co] <= MaxCo);
        TestContext.Current.TestOutputHelper.WriteLine($"The limits hold at {held} of 50 points.");
        Assert.InRange(held, 45, 50);
    }

    [Fact]
    public async Task Its_settings_are_short_and_give_the_same_row_in_predict()
    {
        using var folder = new TempFolder();
        ToolRun best =
            await Optimise(["--minimise", "NOx", "--limit", "smoke<=0.5", "--limit", "egr=5..15", "--use-estimate", .. AtPartLoad]);
        string[] inputs = [.. DieselEngine.Inputs.Select(input => input.Name)];

        ToolRun again = await ToolRun.Succeeds(
            "predict", Shipped.EngineModel, folder.Write("best.csv", best.Output), "--keep", string.Join(',', inputs));

        Assert.Equal(best.Output, again.Output);
        Assert.All(inputs, input => Assert.InRange(best.Rows()[0][input].Length, 1, 8));
        Assert.InRange(best.Column("egr")[0], 5, 15);
        Assert.InRange(best.Column("smoke")[0], 0.49, 0.5);
    }

    [Theory]
    [InlineData("--minimise NOx --limit CO<=900 --limit smoke<=0.01", "the limit smoke<=0.01 cannot be met")]
    [InlineData("--minimise CO --limit NOx<=100 --limit smoke<=0.5", "NOx<=100 and smoke<=0.5 cannot be met together")]
    [InlineData("--minimise NOx --at egr=90", "out_of_range:egr")]
    [InlineData("--minimise NOx --limit speed>2500", "--at speed=2000 contradicts --limit speed>2500")]
    [InlineData("--minimise NOx --limit egr<=5 --limit egr=10..20", "contradicts --limit egr<=5")]
    [InlineData("--minimise NOx --maximise CO", "one of --minimise and --maximise")]
    [InlineData("--minimise smok", "Did you mean 'smoke'?")]
    [InlineData("--minimise NOx --at CO=5", "--at names 'CO'")]
    [InlineData("--minimise NOx --limit CO=5", "bounds an output with <=")]
    [InlineData("--minimise NOx --trade-off NOx", "a second output")]
    public async Task What_cannot_be_done_is_named_with_status_2(string arguments, string expected) =>
        Assert.Contains(expected, await ToolRun.Refuses(["optimise", Shipped.EngineModel, .. AtPartLoad, .. arguments.Split(' ')]));

    [Fact]
    public async Task A_trade_off_runs_from_the_tightest_limit_that_can_be_met_and_is_drawn()
    {
        using var folder = new TempFolder();

        ToolRun front = await Optimise(["--minimise", "NOx", "--trade-off", "smoke", "--picture", folder.File("t.svg"), .. AtPartLoad]);

        (double[] smoke, double[] nox) = (front.Column("smoke_high"), front.Column("NOx"));
        Assert.InRange(nox.Length, 8, 13);
        Assert.Equal(smoke.Order(), smoke);
        Assert.Equal(nox.OrderDescending(), nox);
        await ToolRun.Refuses(
            ["optimise", Shipped.EngineModel, "--minimise", "NOx", "--limit", $"smoke<={0.95 * smoke[0]}", .. AtPartLoad]);
        Assert.Contains("smoke [FSN]", File.ReadAllText(folder.File("t.svg")));
    }

    [Fact]
    public async Task A_text_input_is_chosen_or_held_and_points_are_read_as_any_table_is()
    {
        using var folder = new TempFolder();
        string points = folder.Write("points.csv", "load;fuel\n20,5;off\n30;B20\n900;diesel\n40;petrol\n");

        ToolRun map = await ToolRun.Succeeds(
            "optimise", await FuelBench.FitAsync(folder), "--minimise", "NOx", "--points", points, "--missing", "off");

        Assert.Equal(
            ["20.5 HVO good ", "30 B20 good ", "900 diesel bad infeasible", "40  bad infeasible"],
            map.Rows().Select(row => $"{row["load"]} {row["fuel"]} {row["quality"]} {row["flags"]}"));
        Assert.Contains("Nothing is feasible at 2 of the 4 points", map.Error);
        Assert.Contains("unknown_level:fuel", map.Error);
        Assert.Matches(
            "Row 3 of .* contradicts --limit load<=50",
            await ToolRun.Refuses("optimise", folder.File("fuel.json"), "--minimise", "NOx", "--points", points, "--limit", "load<=50"));
    }

    [Fact]
    public async Task A_flow_meter_has_no_settings() =>
        Assert.Contains("flow meter", await ToolRun.Refuses("optimise", Shipped.PipeModel, "--minimise", "flow"));

    private static Task<ToolRun> Optimise(params string[] arguments) => ToolRun.Succeeds(["optimise", Shipped.EngineModel, .. arguments]);
}
