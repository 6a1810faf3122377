using System.Text.Json;

namespace SoftSensor.Cli.Tests.Tables;

/// <summary>Small files in the shapes that instruments write, with what a fit of each must find.</summary>
public class InstrumentFileTests
{
    public static TheoryData<string> Files => [.. Cases().Select(one => one.GetProperty("file").GetString())];

    [Theory]
    [MemberData(nameof(Files))]
    public async Task A_file_is_fitted_on_its_rows_of_data(string file)
    {
        JsonElement stated = Cases().Single(one => one.GetProperty("file").GetString() == file);
        using var folder = new TempFolder();
        string[] arguments = [.. stated.GetProperty("arguments").EnumerateArray().Select(argument => argument.GetString())];
        ToolRun run = await ToolRun.Succeeds(["fit", Case(file), .. arguments, "--out", folder.File("m.json"), "--json"]);
        Assert.All(JsonElement.Parse(run.Output).GetProperty("outputs").EnumerateArray(), output =>
        {
            Assert.Equal(stated.GetProperty("rows").GetInt32(), output.GetProperty("rows").GetInt32());
            Assert.InRange(output.GetProperty("r2").GetDouble(), 0.99, 1);
        });
    }

    [Theory]
    [InlineData("inca.ascii", "NOx", "NOx\n375.7\n", "NOx in ppm")]
    [InlineData("toa5.dat", "F*_Avg", "Fan_Avg,Flap_Avg,Flow_Avg\n2024,86.9,375.7\n", "Flow_Avg in m3/h")]
    [InlineData("unit-in-cell.csv", "power", "power\n375.7\n", "power in W")]
    [InlineData("percent-xlsx.xlsx", "load", "load\n86.9\n", "load in %")]
    [InlineData("merged.xlsx", "Emissions CO,HC", "Emissions CO,HC\n125.2,524.3\n", "HC in ppm")]
    [InlineData("two-name-rows.csv", "Stack NOx,SI101.PV", "Stack NOx,SI101.PV\n375.7,2024\n", "Stack NOx in ppm")]
    [InlineData("vcds.csv", "Loc. X2,TIME#1", "Loc. X2,TIME#1\n86.9,0.1\n", "Loc. X2 in %")]
    [InlineData("long.csv", "NOx", "time,NOx\n2025-04-02T00:00:00Z,375.7\n", "24 row(s)")]
    [InlineData("comma-name.csv", "Load,\"NOx, wet\"", "Load,\"NOx, wet\"\n86.9,375.7\n", "NOx, wet in ppm")]
    [InlineData("comma-name.csv", "Speed, engine,Load", "\"Speed, engine\",Load\n2024,86.9\n", "Load in %")]
    [InlineData("status-text.csv", "ZI102.PV", "ZI102.PV\n86.9\n", "text in 1 cell(s) of column 'ZI102.PV' ('Bad Input')")]
    [InlineData("summary-rows.csv", "load", "load\n86.9\n", "line 28 ('StdDev'), line 29 ('Min')")]
    [InlineData("far-cell.xlsx", "*", "x,y\n0,0\n1,1\n2,4\n", "20 row(s)")]
    public async Task The_table_command_shows_what_was_understood(string file, string columns, string start, string note)
    {
        ToolRun run = await ToolRun.Succeeds("table", Case(file), "--columns", columns);
        Assert.StartsWith(start, run.Output);
        Assert.Contains(note, run.Error);
    }

    [Fact]
    public async Task A_column_that_no_row_fills_is_no_reason_to_warn() =>
        Assert.DoesNotContain("warning", (await ToolRun.Succeeds("table", Case("lvm.lvm"))).Error);

    [Fact]
    public async Task The_usual_sentinel_can_be_made_a_number()
    {
        Assert.Contains("\n2897,32.2,\n", (await ToolRun.Succeeds("table", Case("sentinel.csv"))).Output);
        Assert.Contains(
            "\n,32.2,-9999\n", (await ToolRun.Succeeds("table", Case("sentinel.csv"), "--missing", "none", "--missing", "2897")).Output);
    }

    [Fact]
    public async Task Only_signals_can_be_given_a_step()
    {
        Assert.Equal(1 + 12, (await ToolRun.Succeeds("table", Case("long.csv"), "--every", "7200")).Output.Count('\n'));
        Assert.Contains("--every resamples recordings", await ToolRun.Refuses("table", Case("sentinel.csv"), "--every", "1"));
    }

    private static string Case(string name) => Repository.File($"tests/SoftSensor.Cli.Tests/Tables/Cases/{name}");

    private static JsonElement[] Cases() => [.. JsonElement.Parse(File.ReadAllText(Case("cases.json"))).EnumerateArray()];
}
