using System.Text.Json;
using static System.FormattableString;

namespace SoftSensor.Cli.Tests.Tables;

/// <summary>Every command reads a log alike.</summary>
public sealed class LogCommandTests : IDisposable
{
    private static readonly string[] Columns = ["--inputs", "speed,egr", "--outputs", "NOx"];
    private static readonly string[] Quick = [.. Columns, "--memory", "none", "--method", "gp"];

    private readonly TempFolder folder = new();

    private string Model => folder.File("m.json");

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Joined_files_are_fitted_validated_and_shown()
    {
        string[] files =
        [
            Write("plant.csv", "stamp,speed,egr", 400, row => Invariant($"{row},{Speed(row)},{Egr(row)}")),
            Write("lab.csv", "taken [ms],NOx", 30, row => Invariant($"{(13_000 * row) + 500},{Nox((13 * row) + 0.5)}")),
        ];
        string[] joined = [.. files, "--join", "--time", "stamp", "--time", "taken"];
        await ToolRun.Succeeds(["fit", .. joined, .. Quick, "--out", Model]);

        Assert.InRange(R2(await ToolRun.Succeeds(["validate", Model, .. files, "--join", "--json"])), 0.999, 1);
        Assert.Equal(30, (await ToolRun.Succeeds(["table", .. joined])).Rows().Count(row => row["NOx"] != "" && row["speed"] != ""));
        Assert.Contains("give --join", await ToolRun.Refuses(["fit", .. files, "--time", "stamp", .. Quick, "--out", Model]));
        Assert.Contains("give --join", await ToolRun.Refuses(["validate", Model, .. files]));
    }

    [Fact]
    public async Task A_log_with_its_newest_row_first_gives_the_same_estimates_in_its_own_order()
    {
        string[] lines = File.ReadAllLines(Repository.File("config/engine/simulated-drive.csv"))[..400];
        string forward = folder.Write("old.csv", string.Join('\n', lines));
        string backward = folder.Write("new.csv", string.Join('\n', lines[1..].Reverse().Prepend(lines[0])));
        await ToolRun.Succeeds(["fit", backward, "--time", "time", .. Quick, "--out", Model]);
        ToolRun expected = await ToolRun.Succeeds("predict", Model, forward, "--totals");

        Assert.Equal(expected.Rows().Reverse(), (await ToolRun.Succeeds("predict", Model, backward, "--totals")).Rows());
    }

    [Fact]
    public async Task A_delay_is_remembered_and_predict_still_answers_row_for_row()
    {
        string log = Write("log.csv", "t,speed,egr,NOx", 120, row => Invariant($"{row},{Speed(row)},{Egr(row)},{Nox(row - 6.5)}"));
        await ToolRun.Succeeds(["fit", log, "--time", "t", "--delay", "NOx=6.5", .. Quick, "--out", Model]);
        ToolRun run = await ToolRun.Succeeds("predict", Model, log, "--keep", "t", "--reference-every", "30");

        Assert.InRange(R2(await ToolRun.Succeeds("validate", Model, log, "--json")), 0.999, 1);
        Assert.InRange(R2(await ToolRun.Succeeds("validate", Model, log, "--json", "--delay", "NOx=0")), 0, 0.9);
        Assert.Equal(Enumerable.Range(0, 120).Select(row => (double)row), run.Column("t"));
        Assert.Contains("COLUMN=SECONDS", await ToolRun.Refuses("validate", Model, log, "--delay", "NOx"));
    }

    private static double Speed(double time) => 1500 + (400 * Math.Sin(time / 9));

    private static double Egr(double time) => 20 + (8 * Math.Cos(time / 14));

    private static double Nox(double time) => (Speed(time) / 4) - (5 * Egr(time)) + (0.3 * Math.Sin(time * time));

    private static double R2(ToolRun run) => JsonElement.Parse(run.Output).GetProperty("outputs")[0].GetProperty("r2").GetDouble();

    private string Write(string name, string header, int rows, Func<int, string> row) =>
        folder.Write(name, string.Join('\n', Enumerable.Range(0, rows).Select(row).Prepend(header)));
}
