using System.Globalization;
using System.Text.Json.Nodes;

namespace SoftSensor.Cli.Tests.Diagnosis;

[Trait("Category", "Slow")]
public sealed class DiagnoseTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_clean_table_has_no_findings()
    {
        Assert.Empty(await Findings(Simulated(120)));
        Assert.Equal("No outliers or atypical values in 120 rows.\n", (await ToolRun.Succeeds(Arguments(Simulated(120)))).Output);
    }

    [Fact]
    public async Task Lone_errors_are_outliers_even_beside_a_gross_one()
    {
        double[][] rows = Simulated(120);
        (rows[4][2], rows[50][2], rows[77][2]) = (-9000, rows[50][2] + 0.8, rows[77][2] - 0.8);
        Assert.Equal([(5, "outlier"), (51, "outlier"), (78, "outlier")], await Findings(rows));
    }

    [Fact]
    public async Task A_regime_that_neighbours_share_is_atypical_and_a_lone_error_elsewhere_is_not()
    {
        double[][] rows = Simulated(120);
        int[] regime = [.. Enumerable.Range(0, 120).OrderBy(row => double.Hypot(rows[row][0] - 0.3, rows[row][1] - 0.6)).Take(5)];
        int lone = Enumerable.Range(0, 120).MinBy(row => double.Hypot(rows[row][0] - 0.8, rows[row][1] - 0.2));
        Array.ForEach([.. regime, lone], row => rows[row][2] += 1.5);

        Assert.Equal(regime.Select(row => (row + 1, "atypical")).Append((lone + 1, "outlier")).Order(), await Findings(rows));
    }

    [Fact]
    public async Task The_tip_of_a_steep_corner_spoils_geostat_alone_and_is_atypical()
    {
        JsonArray points = await Points([.. Simulated(150, (a, b) => 100 * Math.Pow(a * b, 3)), [1.25, 1.25, 381.5]]);
        JsonNode point = points.Single(point => (int)point["row"] == 151);

        Assert.Equal("atypical", (string)point["verdict"]);
        Assert.True((double)point["geostat"]["r2With"] < (double)point["gp"]["r2With"] - 0.05);
    }

    [Fact]
    public async Task Rows_keep_their_numbers_past_empty_cells_and_in_any_unit()
    {
        double[][] rows = Simulated(80);
        (rows[2][0], rows[9][2], rows[40][2]) = (double.NaN, double.NaN, rows[40][2] + 1);
        JsonNode point = Assert.Single(await Points([.. rows.Select(row => new[] { row[0] * 1e-9, row[1] + 1e6, row[2] * 1e9 })]));

        Assert.Equal((41, 42, "y"), ((int)point["row"], (int)point["line"], (string)point["output"]));
        Assert.Equal(rows[40][2] - 1, (double)point["expected"] / 1e9, 0.3);
    }

    [Fact]
    public async Task An_exact_table_has_no_findings_until_a_value_is_wrong()
    {
        double[][] rows = [.. Simulated(60).Select(row => new[] { row[0], row[1], (2 * row[0]) - row[1] })];
        Assert.Empty(await Findings(rows));
        rows[7][2] += 0.05;
        Assert.Equal([(8, "outlier")], await Findings(rows));
    }

    [Fact]
    public async Task A_long_table_is_screened_in_parts()
    {
        double[][] rows = Simulated(1500);
        Array.ForEach([10, 700, 1400], row => rows[row][2] += 0.8);
        Assert.Equal([(11, "outlier"), (701, "outlier"), (1401, "outlier")], await Findings(rows));
    }

    [Theory]
    [InlineData("gas-turbine/train-267.csv", "AT,AP,AH,AFDP,GTEP,TIT,TAT,TEY,CDP", "NOX", 3.9)]
    [InlineData("bosch-engine/train-267.csv", "engine_speed,engine_load,intake_valve_opening,air_fuel_ratio", "NOx", 0.25)]
    [InlineData("meuse/train-105.csv", "x,y", "log_zinc", 0.41)]
    [InlineData("ethanol/train-66.csv", "C,E", "NOx", 0.21)]
    public async Task Three_values_moved_by_six_deviations_are_found_in_real_tables(
        string file, string inputs, string output, double deviation)
    {
        string[][] cells = [.. File.ReadAllLines(Repository.Shared($"data/{file}")).Select(line => line.Split(','))];
        int column = Array.IndexOf(cells[0], output);
        int[] moved = [10, 30, 50];
        foreach (int row in moved)
        {
            double value = double.Parse(cells[row][column], CultureInfo.InvariantCulture) + ((row == 30 ? -6 : 6) * deviation);
            cells[row][column] = value.ToString(CultureInfo.InvariantCulture);
        }

        string table = folder.Write("moved.csv", string.Join('\n', cells.Select(row => string.Join(',', row))));
        JsonArray points = JsonNode.Parse(
            (await ToolRun.Succeeds("diagnose", table, "--inputs", inputs, "--outputs", output, "--json")).Output)["points"].AsArray();

        Assert.All(moved, row => Assert.Equal("outlier", (string)points.Single(point => (int)point["row"] == row)["verdict"]));
        Assert.InRange(points.Count - 3, 0, 0.02 * (cells.Length - 4));
    }

    [Fact]
    public async Task The_report_leads_with_the_verdict_and_the_text_says_what_to_do()
    {
        double[][] rows = Simulated(60);
        rows[20][2] += 5;
        ToolRun run = await ToolRun.Succeeds([.. Arguments(rows), "--report", folder.File("report.html")]);
        string page = File.ReadAllText(folder.File("report.html"));

        Assert.Contains("stands alone and worsens both models", run.Output);
        Assert.Contains("--exclude 21.", run.Output);
        Assert.InRange(
            page.IndexOf("1 of 60 rows holds an outlier", StringComparison.Ordinal), 0, page.IndexOf("<svg", StringComparison.Ordinal));
    }

    [Fact]
    public async Task What_cannot_be_judged_is_refused_with_the_cause()
    {
        Assert.Contains("at least 10", await ToolRun.Refuses(Arguments(Simulated(7))));
        Assert.Contains("same value", await ToolRun.Refuses(Arguments([.. Simulated(30).Select(row => new[] { row[0], row[1], 1 })])));
    }

    /// <summary>Rows of two inputs and a smooth output, with bounded noise of standard deviation 0.1.</summary>
    private static double[][] Simulated(int count, Func<double, double, double> truth = null)
    {
        truth ??= (a, b) => Math.Sin(4 * a) + (2 * b * b);
        var random = new Random(11);
        return [.. Enumerable.Range(0, count).Select(_ => (A: random.NextDouble(), B: random.NextDouble()))
            .Select(at => new[] { at.A, at.B, truth(at.A, at.B) + (0.35 * (random.NextDouble() - 0.5)) })];
    }

    private string[] Arguments(double[][] rows)
    {
        IEnumerable<string> lines = rows.Select(
            row => string.Join(',', row.Select(value => double.IsNaN(value) ? "" : value.ToString(CultureInfo.InvariantCulture))));
        return ["diagnose", folder.Write("table.csv", string.Join('\n', lines.Prepend("a,b,y"))), "--inputs", "a,b", "--outputs", "y"];
    }

    private async Task<JsonArray> Points(double[][] rows) =>
        JsonNode.Parse((await ToolRun.Succeeds([.. Arguments(rows), "--json"])).Output)["points"].AsArray();

    private async Task<(int, string)[]> Findings(double[][] rows) =>
        [.. (await Points(rows)).Select(point => ((int)point["row"], (string)point["verdict"])).Order()];
}
