using System.Text.Json;
using System.Text.RegularExpressions;

namespace SoftSensor.Cli.Tests.Tables;

/// <summary>Small files in the shapes that historians and loggers write, with what a fit of each must find or say.</summary>
[Trait("Category", "Slow")]
public class LogFileTests
{
    public static TheoryData<string> Kinds => [.. Cases().Select(one => one.GetProperty("kind").GetString())];

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task A_log_is_fitted_as_it_comes(string kind)
    {
        JsonElement stated = Cases().Single(one => one.GetProperty("kind").GetString() == kind), expected = stated.GetProperty("expect");
        using var folder = new TempFolder();

        ToolRun run = await ToolRun.Of(
            ["fit", .. Texts("files").Select(Log), .. Texts("arguments"), "--out", folder.File("m.json"), "--json"]);

        if (expected.TryGetProperty("says", out JsonElement pattern))
        {
            // A file's name must not be what matches.
            string said =
                Texts("files").Aggregate(run.Error + run.Output, (text, file) => text.Replace(file, "", StringComparison.Ordinal));
            Assert.Matches(new Regex(pattern.GetString(), RegexOptions.IgnoreCase), said);
            Assert.NotEqual(1, run.Status);
            return;
        }

        Assert.True(run.Status == 0, run.Error);
        JsonElement output = JsonElement.Parse(run.Output).GetProperty("outputs")[0], rows = expected.GetProperty("rows");
        JsonElement[] range = rows.ValueKind == JsonValueKind.Array ? [.. rows.EnumerateArray()] : [rows];
        Assert.InRange(output.GetProperty("rows").GetInt32(), range[0].GetInt32(), range[^1].GetInt32());
        Assert.InRange(output.GetProperty("r2").GetDouble(), expected.GetProperty("r2").GetDouble(), 1);

        IEnumerable<string> Texts(string key) => stated.GetProperty(key).EnumerateArray().Select(text => text.GetString());
    }

    [Theory]
    [InlineData("date-and-time.csv", "InletTemp,FeedRate", "Moisture", "Date,Time")]
    [InlineData("unnamed-time.csv", "mill_power,separator_speed", "fineness", "1")]
    [InlineData("quality-columns.csv", "TI-204,FIC-211", "AI-230", "Timestamp")]
    [InlineData("packed.csv.gz", "fuel_flow,air_damper", "NOx", "time")]
    [InlineData("columns.parquet", "InletTemp,FeedRate", "Moisture", "time")]
    [InlineData("json-lines.jsonl", "Speed,Head", "Flow", "ts")]
    public async Task Other_commands_read_a_log_as_the_fit_did(string file, string inputs, string output, string time)
    {
        using var folder = new TempFolder();
        string model = folder.File("m.json");
        await ToolRun.Succeeds("fit", Log(file), "--inputs", inputs, "--outputs", output, "--time", time, "--out", model);

        ToolRun validation = await ToolRun.Succeeds("validate", model, Log(file), "--json");
        ToolRun prediction = await ToolRun.Succeeds("predict", model, Log(file));

        Assert.InRange(JsonElement.Parse(validation.Output).GetProperty("outputs")[0].GetProperty("r2").GetDouble(), 0.9, 1);
        Assert.Equal((await ToolRun.Succeeds("table", Log(file))).Rows().Length, prediction.Rows().Length);
        Assert.DoesNotContain("steady state", prediction.Error);
    }

    [Fact]
    public async Task Hidden_rows_are_left_out_on_request()
    {
        Assert.Contains("14 hidden row(s), which were read like the others: 7, 11,", (await ToolRun.Of("table", Log("points.xlsx"))).Error);

        ToolRun run = await ToolRun.Succeeds("table", Log("points.xlsx"), "--skip-hidden");

        Assert.Equal(Enumerable.Repeat("stable", 80 - 14), run.Rows().Select(row => row["Phase"]));
    }

    [Fact]
    public async Task Each_type_of_a_parquet_file_keeps_its_value()
    {
        ToolRun run = await ToolRun.Succeeds("table", Repository.File("tests/SoftSensor.Cli.Tests/Tables/Cases/types.parquet"));

        string[] names = ["us", "ns", "tn", "f", "dec", "i8", "u32", "b", "cat", "st.a"];
        Assert.Equal(
            [
                "2025-03-01T06:00:00.25Z 2025-03-01T06:00:00.25 06:00:00.2500000 1.234 1.25 -1 4000000000 True x 1.5",
                "2025-03-01T06:00:01.25Z  06:00:01.2500000   2 2   ",
                "2025-03-01T06:00:02.25Z 2025-03-01T06:00:02.25 06:00:02.2500000  -3 3 3 False ü ",
            ],
            run.Rows().Select(row => string.Join(' ', names.Select(name => row[name]))));
        Assert.Contains("lists or bytes in the column(s) li.list.element, bin", run.Error);
    }

    private static string Log(string name) => Repository.File($"tests/SoftSensor.Cli.Tests/Tables/Logs/{name}");

    private static JsonElement[] Cases() => [.. JsonElement.Parse(File.ReadAllText(Log("cases.json"))).EnumerateArray()];
}
