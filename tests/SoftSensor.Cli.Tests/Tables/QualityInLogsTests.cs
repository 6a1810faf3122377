using System.Text.Json;

namespace SoftSensor.Cli.Tests.Tables;

/// <summary>A simulated log of y = a + 2b, with three wrong values: a bad a, an uncertain a and an uncertain y.</summary>
public sealed class QualityInLogsTests : IDisposable
{
    private const int Rows = 40, BadInput = 1, UncertainInput = 10, UncertainOutput = 20;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("wide", "Quality", "Good,Uncertain,Bad")]
    [InlineData("newest first", "Status", "0,1073741824,2147483648")]
    [InlineData("long", "Quality", "Good,Uncertain,Bad")]
    [InlineData("long", "dataintegrity", "192,64,0")]
    [InlineData("long", "kwaliteit", "Good,Uncertain,Bad")]
    public async Task A_quality_means_what_it_does_in_a_message(string form, string key, string words)
    {
        (string log, string model) = (Write(form, key, words.Split(',')), folder.File("m.json"));

        ToolRun fit = await ToolRun.Succeeds(
            "fit", log, "--inputs", "a,b", "--outputs", "y", "--time", "time", "--memory", "none", "--out", model, "--json");
        Dictionary<string, string>[] rows = (await ToolRun.Succeeds("predict", model, log)).Rows();
        ToolRun validate = await ToolRun.Succeeds("validate", model, log, "--json");

        Array.Reverse(form == "newest first" ? rows : []);
        Assert.Equal(Rows - 3, JsonElement.Parse(fit.Output).GetProperty("outputs")[0].GetProperty("rows").GetInt32());
        Assert.Matches(@"marks \d value\(s\) as uncertain.*--ignore-quality", fit.Error);
        Assert.Equal(("bad", "uncertain"), (rows[BadInput]["quality"], rows[UncertainInput]["quality"]));
        Assert.Contains("input_bad:a", rows[BadInput]["flags"]);
        Assert.Contains("input_uncertain:a", rows[UncertainInput]["flags"]);
        Assert.Equal(2, rows.Count(row => row["flags"].Contains("input_", StringComparison.Ordinal)));
        Assert.Equal(Rows - 2, JsonElement.Parse(validate.Output).GetProperty("outputs")[0].GetProperty("rows").GetInt32());
    }

    [Fact]
    public async Task Tags_that_differ_only_in_case_are_named()
    {
        string log = folder.Write("log.csv", "time,tag,value\n1,Speed,1\n2,SPEED,2\n3,Speed,3\n");

        Assert.Contains("'Speed' and 'SPEED', which were kept apart", (await ToolRun.Succeeds("table", log, "--columns", "Speed")).Error);
    }

    private string Write(string form, string key, string[] words)
    {
        (int Time, string Tag, double Value, string Quality)[][] rows = [.. Enumerable.Range(0, Rows).Select(row =>
        {
            (double a, double b) = (5 + Math.Sin(row * 1.3), 7 + Math.Cos(row * 0.7));
            (int ofA, int ofY) = (row == BadInput ? 2 : row == UncertainInput ? 1 : 0, row == UncertainOutput ? 1 : 0);
            return new[] { (row, "a", a + (ofA / 4.0), words[ofA]), (row, "b", b, words[0]), (row, "y", a + (2 * b) + ofY, words[ofY]) };
        })];
        Array.Reverse(form == "newest first" ? rows : []);
        IEnumerable<FormattableString> lines = form == "long"
            ? rows.SelectMany(row => row).Select(one => (FormattableString)$"{one.Time},{one.Tag},{one.Value},{one.Quality}")
            : rows.Select(row =>
                (FormattableString)$"{row[0].Time},{row[0].Value},{row[0].Quality},{row[1].Value},{row[2].Value},{row[2].Quality}");
        string header = form == "long" ? $"time,tag,value,{key}" : $"time,a,a {key},b,y,y {key}";
        return folder.Write("log.csv", string.Join('\n', lines.Select(FormattableString.Invariant).Prepend(header)));
    }
}
