using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Refitting;
using SoftSensor.Kriging;

namespace SoftSensor.Cli.Tests.Fitting;

public sealed class RefitTests : IDisposable
{
    private static readonly Dictionary<string, Func<double, double, double>> Plants = new()
    {
        ["unchanged"] = (y, _) => y,
        ["drifted"] = (y, _) => (1.1 * y) + 0.5,
        ["stuck"] = (_, _) => 14,
        ["nearly stuck"] = (_, noise) => 14 + (0.01 * noise),
        ["noise"] = (_, noise) => 30 + (5 * noise),
        ["noisy"] = (y, noise) => y + (4 * noise),
    };

    private readonly RefitBench bench = new();

    public void Dispose() => bench.Dispose();

    [Theory]
    [InlineData("drifted", 50, "better")]
    [InlineData("unchanged", 50, "no_better")]
    [InlineData("stuck", 50, "poor")]
    [InlineData("nearly stuck", 50, "poor")]
    [InlineData("noise", 50, "poor")]
    [InlineData("noisy", 50, "poor")]
    [InlineData("drifted", 8, "too_few_rows|poor")]
    public async Task Only_a_steady_model_that_deserves_it_is_written(string plant, int rows, string verdict)
    {
        await bench.FitAsync(bench.Points(1));

        ToolRun run = await bench.RefitAsync(bench.Points(2, rows, Plants[plant]));

        Assert.Matches($"^({verdict})$", RefitBench.Verdicts(run).Single());
        Assert.Equal(verdict == "better" ? (0, true) : (3, false), (run.Status, File.Exists(bench.New)));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task A_log_is_judged_alike_and_its_own_rows_are_not_counted()
    {
        string first = bench.Log(1, Plants["unchanged"]);
        await ToolRun.Succeeds("fit", first, "--time", "t", "--inputs", "u", "--outputs", "y", "--out", bench.Old);

        ToolRun unchanged = await bench.RefitAsync(first, bench.Log(2, Plants["unchanged"]));
        ToolRun noise = await bench.RefitAsync(bench.Log(3, Plants["noise"]));
        ToolRun drifted = await bench.RefitAsync(bench.Log(4, Plants["drifted"]));

        Assert.Equal(["no_better", "poor", "better"], new[] { unchanged, noise, drifted }.SelectMany(RefitBench.Verdicts));
        Assert.InRange(RefitBench.RowsCompared(unchanged), 500, 600);
        Assert.True(SensorModel.Load(bench.New) is { HasMemory: true, TimeColumn: "t" });
    }

    [Fact]
    public async Task One_better_output_is_enough_unless_another_is_broken()
    {
        await bench.FitAsync(bench.Points(1), "--outputs y,z --method gp");

        ToolRun broken = await bench.RefitAsync(bench.Points(2, y: Plants["drifted"], z: Plants["noise"]));
        ToolRun sound = await bench.RefitAsync(bench.Points(3, y: Plants["drifted"]));

        Assert.Equal(["better", "poor", "better", "no_better"], new[] { broken, sound }.SelectMany(RefitBench.Verdicts));
        Assert.Equal((3, 0), (broken.Status, sound.Status));
    }

    [Fact]
    public async Task An_output_with_no_new_measurement_needs_the_old_table()
    {
        string first = bench.Points(1), later = bench.Points(2, 150, y: (y, _) => y + 0.3, z: (_, _) => double.NaN);
        await bench.FitAsync(first, "--outputs y,z --method gp");

        Assert.Contains("No table has a measured value of z", await ToolRun.Refuses("refit", bench.Old, later, "--out", bench.New));
        ToolRun both = await bench.RefitAsync(first, later);

        Assert.Equal(["better", "too_few_rows"], RefitBench.Verdicts(both));
        Assert.Equal((0, 150), (both.Status, RefitBench.RowsCompared(both)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Rows_that_were_added_to_the_old_table_are_the_only_new_ones(bool isOlderFile)
    {
        string table = bench.Points(1);
        await bench.FitAsync(table);
        if (isOlderFile)
        {
            bench.ForgetOptions();
        }

        File.AppendAllLines(table, File.ReadLines(bench.Points(2, 20)).Skip(1));

        Assert.Equal(20, RefitBench.RowsCompared(await bench.RefitAsync(table)));
    }

    [Theory]
    [InlineData("--outputs y,z --seed 7 --signed z")]
    [InlineData("--outputs y --method gp --where a>0.2 --where z=5..10")]
    [InlineData("--outputs y --method geostat")]
    [InlineData("--outputs y --covariance spherical+nugget --distance raw --estimate ml --fix range=4 --mean 12.5")]
    [InlineData("--outputs y --covariance matern32+matern32 --trend 1 --drift z --block a=0.25,b=1e-5")]
    [InlineData("--outputs y --cokrige z")]
    [Trait("Category", "Slow")]
    public async Task The_same_table_gives_the_same_model_whether_or_not_the_options_were_stored(string options)
    {
        string table = bench.Points(1, 30);
        await bench.FitAsync(table, options);
        string original = File.ReadAllText(bench.Old), fingerprint = SensorModel.Load(bench.Old).Fingerprint;

        await bench.RefitAsync(table, "--force");
        Assert.Equal(original, File.ReadAllText(bench.New));
        File.Delete(bench.New);
        bench.ForgetOptions();
        ToolRun older = await bench.RefitAsync(table, "--force");

        Assert.Equal(fingerprint, SensorModel.Load(bench.New).Fingerprint);
        Assert.Equal(options.Contains("--fix") || options.Contains("--cokrige"), older.Error.Contains("warning: The old model"));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task A_compact_model_is_refitted_as_one()
    {
        string table = bench.Points(1, 30);
        await bench.FitAsync(table, "--outputs y --compact");

        await bench.RefitAsync(table, "--force");

        Assert.Contains("y compact", SensorModel.Load(bench.New).Provenance.Keys);
        Assert.Equal(File.ReadAllText(bench.Old), File.ReadAllText(bench.New));
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("block")]
    [InlineData("cokriging")]
    [Trait("Category", "Slow")]
    public async Task A_file_of_format_1_is_fitted_by_its_own_method(string sample)
    {
        File.Copy(Repository.File($"tests/SoftSensor.Tests/Regression/Samples/{sample}.json"), bench.Old);

        Assert.Equal(0, (await bench.RefitAsync(Shipped.EnginePoints, "--force")).Status);

        (SensorModel old, SensorModel next) = (SensorModel.Load(bench.Old), SensorModel.Load(bench.New));
        Assert.Equal(old.Provenance["method"], next.Provenance["method"]);
        Assert.Equal(old.Inputs.Concat(old.Outputs), next.Inputs.Concat(next.Outputs));
    }

    // The file names the properties of KrigingOptions, so this fails if one is renamed.
    [Fact]
    public void The_options_of_a_stored_file_are_read_exactly()
    {
        FitOptions options =
            ModelRefit.OptionsOf(SensorModel.Load(Repository.File("tests/SoftSensor.Cli.Tests/Fitting/Samples/stored-options.json")));

        Assert.True(options is { Seed: 3, Signed: ["NOx"], Select: false });
        Assert.True(options.Kriging is
        {
            Name: "gp", Covariance: [CovarianceFamily.Matern32, CovarianceFamily.Nugget], TrendDegree: 2, Drift: ["speed"],
            Distance: DistanceKind.Scaled, Estimation: EstimationKind.Ml, Fixed: [("range", 1.23456789)], Block: [("egr", 2)],
        });
    }

    [Fact]
    public async Task Units_categories_and_conditions_outlive_a_table_that_lacks_them()
    {
        string[] fuels = ["coal", "gas", "oil"];
        string Table(string name, string header, Func<int, string> row) =>
            bench.Folder.Write(name, string.Join('\n', Enumerable.Range(0, 30).Select(row).Prepend(header)));
        await bench.FitAsync(
            Table("first.csv", "a [bar],b,stage,y [ppm]", row => $"{row * 7 % 30},{fuels[row % 3]},1,{(row * 7 % 30) + (row % 3)}"),
            "--outputs y --method gp --where stage=1");

        ToolRun run = await bench.RefitAsync(Table("later.csv", "a,b,y", row => $"{row * 7 % 30},GAS,{(row * 7 % 30) + 9}"), "--force");

        Assert.True(run.Status == 0, run.Error);
        (SensorModel old, SensorModel next) = (SensorModel.Load(bench.Old), SensorModel.Load(bench.New));
        Assert.Equal(old.Inputs.Concat(old.Outputs), next.Inputs.Concat(next.Outputs));
        Assert.Equal(old.Conditions, next.Conditions);
        Assert.NotEqual("good", (await ToolRun.Succeeds("predict", bench.New, Table("oil.csv", "a,b", _ => "9,oil"))).Rows()[0]["quality"]);
        Assert.Contains("in bar", (await bench.RefitAsync(Table("psi.csv", "a [psi],b,y", row => $"{row},gas,{row}"))).Error);
    }

    [Fact]
    public async Task A_selection_is_made_again_among_the_candidates_that_the_tables_have()
    {
        string Table(int seed, string header, Func<int, int, string> row) => bench.Folder.Write(
            $"{seed}.csv", string.Join('\n', Enumerable.Range(0, 40).Select(at => row(at, ((at * at * 7) + seed) % 23)).Prepend(header)));
        await bench.FitAsync(Table(1, "a,b,y", (a, b) => $"{a},{b},{(9 * a) + (a % 3)}"), "--outputs y --method gp --select");

        ToolRun without = await bench.RefitAsync(Table(2, "a,y", (a, _) => $"{a},{(9 * a) + (a % 3) + 20}"));
        Assert.Equal((0, 1), (without.Status, SensorModel.Load(bench.New).Inputs.Count));
        ToolRun with = await bench.RefitAsync(Table(3, "a,b,y", (a, b) => $"{a},{b},{(9 * a) + (a % 3) + (5 * b)}"));

        Assert.Equal((0, 2), (with.Status, SensorModel.Load(bench.New).Inputs.Count));
        Assert.Contains("other inputs than the old", with.Error);
    }

    [Fact]
    public async Task Each_replaced_file_is_kept_and_a_refusal_leaves_the_folder_alone()
    {
        await bench.FitAsync(bench.Points(1));
        string first = File.ReadAllText(bench.Old), drifted = bench.Points(2, y: Plants["drifted"]);

        ToolRun accepted = await ToolRun.Succeeds("refit", bench.Old, drifted, "--out", bench.Old);
        string second = File.ReadAllText(bench.Old);
        ToolRun again = await ToolRun.Of("refit", bench.Old, drifted, "--out", bench.Old);
        Assert.Equal((3, second, 2), (again.Status, File.ReadAllText(bench.Old), Directory.GetFiles(bench.Folder.Root, "*.json").Length));
        await ToolRun.Succeeds("refit", bench.Old, bench.Points(3, y: Plants["noise"]), "--out", bench.Old, "--force");

        Assert.Contains(bench.Folder.File("old.old-1.json"), accepted.Error);
        Assert.Equal(first, File.ReadAllText(bench.Folder.File("old.old-1.json")));
        Assert.Equal(second, File.ReadAllText(bench.Folder.File("old.old-2.json")));
        Assert.Contains(SensorModel.Load(bench.Old).ShortFingerprint, (await ToolRun.Succeeds("inspect", bench.Old)).Output);
    }

    [Fact]
    public async Task A_flow_meter_and_a_table_without_the_inputs_are_refused_by_name()
    {
        Assert.Contains("flow meter", await ToolRun.Refuses("refit", Shipped.PipeModel, Shipped.EnginePoints, "--out", bench.New));
        Assert.Contains("no column 'air_flap'", await ToolRun.Refuses("refit", Shipped.EngineModel, bench.Points(1), "--out", bench.New));
    }
}
