using System.Text;
using SoftSensor.Calibration.Aligning;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Tests.Tables;

public class QualityColumnTests
{
    private const double None = double.NaN;

    [Theory]
    [InlineData("a;a Quality;b;b Quality", "Good", "Bad")]
    [InlineData("a [bar];a (Status);b [K];b (Status)", "OK", "I/O Timeout")]
    [InlineData("a;Q_a;b;Q_b", "192", "24")]
    [InlineData("a;aQuality;b;bQuality", "1", "0")]
    [InlineData("a;a.StatusCode;b;b.StatusCode", "0", "2147483648")]
    [InlineData("a;a_is_good;b;b_is_good", "TRUE", "FALSE")]
    [InlineData("a;a_qc;b;b_qc", "3", "0")]
    [InlineData("a;Qualité a;b;Qualité b", "Bonne", "Mauvaise")]
    [InlineData("a;a kwaliteit;b;b kwaliteit", "Good", "BadSensorFailure")]
    [InlineData("a;Quality;b;Quality.1", "192.0", "0.0")]
    [InlineData("a.Value;a.Quality;b.Value;b.Quality", "Good", "Comm Failure")]
    [InlineData("a;;b;\n;Wert;Güte;Wert;Güte", "Gut", "Schlecht")]
    public void A_value_is_missing_where_the_column_beside_it_says_bad(string header, string good, string bad)
    {
        string text = $"Time;{header}\n" + string.Concat(
            Enumerable.Range(0, 6).Select(row => $"10:0{row};{row};{(row == 2 ? bad : good)};{row};{(row == 4 ? bad : good)}\n"));
        var options = new TableOptions { Columns = ["a", "b"] };

        Table table = Read(text, options);

        Assert.Equal([0, 1, None, 3, 4, 5], table.Column("a").ToNumbers());
        Assert.Equal([0, 1, 2, 3, None, 5], table.Column("b").ToNumbers());
        Assert.Equal(2, table.Notes.Count(note => note.Contains("marks 1 value(s) as bad", StringComparison.Ordinal)));
        Assert.Equal([0, 1, None, 3, 4, 5], Numbers(TableReader.Open(Stream(text), "t", options), "a"));
        Assert.Equal([0, 1, 2, 3, 4, 5], Read(text, options with { IgnoreQuality = true }).Column("a").ToNumbers());
    }

    [Fact]
    public void A_bad_value_is_no_gap_to_be_filled()
    {
        Table table = Read("time,a,a Quality,y\n0,1,Good,1\n1,,,2\n2,9,Bad,3\n3,4,Good,4\n", null);
        Table log = LogAlignment.Align(table, new() { Time = ["time"], Inputs = ["a"], Outputs = ["y"], Between = Between.Hold });
        Assert.Equal([1, 1, None, 4], log.Column("a").ToNumbers());
    }

    [Fact]
    public void A_pipe_that_is_followed_is_judged_too() =>
        Assert.Equal([1, None, 3], Numbers(TableReader.Follow(Stream("b,a,a Quality\n1,1,Good\n2,2,Bad\n3,3,Uncertain\n"), "t"), "a"));

    [Fact]
    public void One_column_beside_several_values_judges_the_row_unless_it_is_asked_for()
    {
        const string text = "time,a,b,status\n0,1,1,Good\n1,2,2,Bad\n2,3,3,fault\n";
        Assert.Equal([1, None, 3], Read(text, null).Column("a").ToNumbers());
        Assert.Equal([0, 1, 2], Read(text, null).Column("time").ToNumbers());
        Assert.Equal([1, 2, 3], Read(text, new() { Columns = ["a", "status"] }).Column("a").ToNumbers());
    }

    [Theory]
    [InlineData(false, "a b")]
    [InlineData(true, "a b quality")]
    public void A_pattern_of_inputs_passes_over_a_column_that_judges_the_row(bool ignores, string inputs)
    {
        string text = Aligning.Written.Text("a,b,quality,y", Aligning.Written.Rows(
            30, row => [row, row % 7, row % 3 == 0 ? "bad" : "good", row + (row % 7 * 0.5)]));
        Table table = Read(text, new() { IgnoreQuality = ignores });
        var fit = new FitOptions(["*"], ["y"]) { Method = FitMethod.Gp };

        SensorModel model = ModelFitter.Fit(table, fit, TestContext.Current.CancellationToken).Model;

        Assert.Equal(inputs.Split(' '), model.Inputs.Select(input => input.Name));
    }

    [Theory]
    [InlineData("a,a quality", "0.95", "0.9")]
    [InlineData("a,a_q", "-1.5", "0")]
    [InlineData("a,a status", "Closed", "Open")]
    [InlineData("a,a quality", "premium", "regular")]
    [InlineData("a,Q", "1", "2")]
    [InlineData("a,Q", "192", "160")]
    [InlineData("a,Quality", "5", "6")]
    public void A_column_that_is_only_named_like_a_quality_takes_nothing_away(string header, string usual, string other) =>
        Assert.Equal([1, 2, 3], Read($"{header}\n1,{usual}\n2,{other}\n3,{usual}\n", null).Column("a").ToNumbers());

    [Fact]
    public void A_code_that_is_not_known_is_named()
    {
        Table table = Read("a,a Flag,b\n1,0,1\n2,8,2\n3,0,3\n", null);
        Assert.Equal([1, 2, 3], table.Column("a").ToNumbers());
        Assert.Contains("not known, so the values beside them were used: line 3 ('8')", Assert.Single(table.Notes));
    }

    private static MemoryStream Stream(string text) => new(Encoding.UTF8.GetBytes(text));

    private static Table Read(string text, TableOptions options) => Table.Read(Stream(text), "t", options);

    private static List<double> Numbers(TableReader reader, string name)
    {
        (TableField field, List<double> numbers) = (reader.Field(name), []);
        while (reader.Read())
        {
            numbers.Add(field.Number());
        }

        return numbers;
    }
}
