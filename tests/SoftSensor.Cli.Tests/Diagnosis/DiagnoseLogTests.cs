using System.Text.Json.Nodes;

namespace SoftSensor.Cli.Tests.Diagnosis;

[Trait("Category", "Slow")]
public sealed class DiagnoseLogTests : IDisposable
{
    private static readonly string[] Columns = ["--time", "time", "--inputs", "u", "--outputs", "y"];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_sound_log_has_no_findings() => Assert.Equal(
        "No wrong values or faulty stretches in 600 values.\n", (await ToolRun.Succeeds(["diagnose", Log("a.csv"), .. Columns])).Output);

    [Fact]
    public async Task Faults_are_placed_by_row_file_line_and_time()
    {
        string dirty = Log("b.csv", (row, y) => row is >= 200 and < 290 ? y[200] : row == 450 ? 99 : y[row]);
        string[] arguments = ["diagnose", Log("a.csv"), dirty, .. Columns];

        ToolRun run = await ToolRun.Succeeds([.. arguments, "--json", "--report", folder.File("report.html")]);
        JsonNode[] points = [.. JsonNode.Parse(run.Output)["points"].AsArray().OrderBy(point => (int)point["row"])];

        Assert.Equal(
            [(801, 890, 202, "08:03:20", "frozen"), (1051, null, 452, "08:07:30", "wrong_value")],
            points.Select(at => ((int)at["row"], (int?)at["lastRow"], (int)at["line"], (string)at["time"], (string)at["fault"])));
        Assert.All(points, point => Assert.Equal((dirty, "outlier"), ((string)point["file"], (string)point["verdict"])));
        Assert.Contains("rows 801-890 (b.csv line 202, time 08:03:20 to 08:04:49)", File.ReadAllText(folder.File("report.html")));
        Assert.Contains("91 of 1200 values are clearly faulty", (await ToolRun.Succeeds(arguments)).Output);
    }

    [Fact]
    public async Task A_held_output_is_named_by_diagnose_and_by_fit()
    {
        string held = Log("a.csv", (row, y) => y[row - (row % 10)]);
        string[] fit = ["fit", held, .. Columns, "--memory", "none", "--out", folder.File("model.json")];

        Assert.Contains("y is held between 60 samples", (await ToolRun.Succeeds(["diagnose", held, .. Columns])).Output);
        Assert.Contains("Only those samples are fitted. Give --keep-faults", (await ToolRun.Succeeds(fit)).Error);
    }

    [Fact]
    public async Task What_cannot_be_judged_is_refused()
    {
        Assert.Contains("same value", await ToolRun.Refuses(["diagnose", Log("a.csv", (_, _) => 1), .. Columns]));
        Assert.Contains("--time", await ToolRun.Refuses(["diagnose", Log("a.csv"), Log("b.csv"), .. Columns[2..]]));
        Assert.Contains("--time", await ToolRun.Refuses(["diagnose", Log("a.csv"), "--run", "u", .. Columns[2..]]));
    }

    /// <summary>A simulated lag, whose analyser reads what it is told to of the true readings.</summary>
    private string Log(string name, Func<int, double[], double> read = null)
    {
        var random = new Random(name[0]);
        (double setting, double state) = (0.5, 10);
        double[] u = [.. Enumerable.Range(0, 600).Select(_ => setting = random.NextDouble() < 0.15 ? random.NextDouble() : setting)];
        double[] y = [.. u.Select(input => (state = double.Lerp(state, 5 + (10 * input), 0.2)) + (0.3 * random.NextDouble()))];
        IEnumerable<string> lines = u.Select((input, row) =>
            FormattableString.Invariant($"{TimeSpan.FromSeconds((8 * 3600) + row):c},{input:f4},{read?.Invoke(row, y) ?? y[row]:f4}"));
        return folder.Write(name, $"time,u,y\n{string.Join('\n', lines)}\n");
    }
}
