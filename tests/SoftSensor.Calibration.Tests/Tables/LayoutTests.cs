using System.Text;
using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Tests.Tables;

public class LayoutTests
{
    private const string Names = "speed,load,NOx\n";
    private static readonly double[] Speeds = [1500, 2750, 2000, 1250, 3000, 1750, 2250, 2500];
    private static readonly string Data = Rows("{0},{1},{2}"), Labelled = Rows("P{3},{0},{1},{2}");
    private static readonly string Timed = Rows("2026-01-02 00:0{3}:00,{0},{1},{2}");

    public static TheoryData<string, string, string> SameTables => new()
    {
        { "summaries above", $"point,{Names}Unit,rpm,%,ppm\nMinimum,1250,10,200\nStd. Dev.,1,2,3\nCount,8,8,8\n{Labelled}",
            "summary_rows" },
        { "summaries above the names", $"Min,1,2,3\nMax,4,5,6\npoint,{Names}{Labelled}", "summary_rows" },
        { "a lone maximum", $"point,{Names}{Labelled}Max,3000,80,207\n", "summary_rows" },
        { "summaries under the time", $"time,{Names}{Timed}Standard deviation,1,2,3\nN,8,8,8\n", "summary_rows" },
        { "summaries named on the right", $"speed,load,NOx,note\n{Rows("{0},{1},{2},")}2000,50,300,Mean\n", "summary_rows" },
        { "a subtotal", $"point,{Names}{Labelled.Replace("P4,", "Mean,1,2,3\nP4,")}", "summary_rows" },
        { "an earlier table", $"Channel,Name,Unit\n1,speed,rpm\n2,load,%\n{Names}{Data}", "" },
        { "a later table", $"{Names}{Data}\nName,Limit,Result\nA,1,2\nB,3,4\n", "table_layout" },
        { "a long preamble", string.Concat(Enumerable.Repeat("Key: a, b\n", 40)) + (Names + Data).Replace(',', ';'), "" },
        { "markers", Names + Data.Replace("3000,", "*** Marker ***\n--- pause ---,,\n3000,"), "table_layout" },
        { "a marker of two words", Names + Data.Replace("3000,", "Event,pause,\n3000,"), "table_layout" },
        { "a narrower table below", $"{Names}{Data}limit,value\n1,2\n3,4\n", "table_layout" },
        { "a wider table below", $"{Names}{Data}test,low,limit,result\n1,2,3,4\n5,6,7,8\n", "table_layout" },
        { "NumPy's header", $"# made by rig\n# speed load NOx\n{Rows("{0} {1} {2}")}# the end of it\n", "" },
        { "MATLAB's header", $"% rig\n%   speed  load  NOx\n{Rows("  {0}  {1}  {2}")}", "" },
        { "a column named by a hash", $"Bench 3\n# speed load NOx\n{Rows("{3} {0} {1} {2}")}", "" },
        { "a rule under the names", $"speed  load  NOx\n-----  ----  ---\n{Rows("{0}  {1}  {2}")}", "" },
        { "Markdown", $"| speed | load | NOx |\n| --- | ---: | --- |\n{Rows("| {0} | {1} | {2} |")}", "" },
        { "padded signs", Names + Rows("+ {0},+   {1},- {2}.5"), "" },
        { "a unit that starts with a digit", Names + Rows("{0} 1/min,{1} 1/s,{2}"), "" },
        { "descriptions", $"Time,{Names},Fan speed,Damper,Stack\n,rpm,%,ppm\n{Timed}", "" },
        { "tags above the names", $"Time,SI101,ZI102,AI103\nDescription,{Names}{Timed}", "" },
        { "devices and types", $"time,speed\\ETK:1,load\\ETK:1,NOx\\ES:1\nf8,u2,s2,f4\ns,1/min,,ppm\n{Rows("{3},{0},{1},{2}")}", "" },
        { "a merged cell", $"speed,Engine,\n,load,NOx\n{Data}", "" },
        { "units in the cells", Names + Rows("{0} rpm,{1}%,{2} ppm"), "" },
        { "one value to a row", "Tag,Time,Value\n" + Rows("speed,{3},{0}") + Rows("load,{3},{1}") + Rows("NOx,{3},{2}"), "" },
        {
            "InfluxDB's export",
            "#datatype,string,long\n,result,table,_time,_value,_field,_measurement\n" + Rows(",,0,2026-01-02T00:0{3}:00Z,{0},speed,engine")
                + "\n#datatype,string,long\n,result,table,_time,_value,_field,_measurement,host\n"
                + Rows(",,1,2026-01-02T00:0{3}:00Z,{1},load,engine,a") + Rows(",,2,2026-01-02T00:0{3}:00Z,{2},NOx,engine,a"),
            ""
        },
    };

    [Theory]
    [MemberData(nameof(SameTables))]
    public void Only_the_rows_of_data_are_read_whole_or_as_they_come(string form, string text, string warning)
    {
        Table table = Read(text);
        Assert.Equal(Speeds, table.Column("speed").ToNumbers());
        Assert.Equal([10, 20, 30, 40, 50, 60, 70, 80], table.Column("load").ToNumbers());
        Assert.Equal(warning, string.Concat(table.Warnings.Select(one => one.Code)));

        using TableReader reader = TableReader.Open(new MemoryStream(Encoding.UTF8.GetBytes(text)), form, null);
        TableField speed = reader.Field("speed");
        Assert.Equal(Speeds, Enumerable.Range(0, 99).TakeWhile(_ => reader.Read()).Select(_ => speed.Number()).ToArray());
        Assert.Equal(warning, string.Concat(reader.Warnings.Select(one => one.Code)));
    }

    [Theory]
    [InlineData("max,3500,100,500\n", 9)]
    [InlineData("std,1,2,3\nstd,4,5,6\n", 10)]
    [InlineData("min,1250,10,200\nP9,4,5,6\n", 10)]
    public void An_operating_point_may_have_a_summarys_name(string rows, int count) =>
        Assert.Equal(count, Read($"point,{Names}{Labelled}{rows}").RowCount);

    [Theory]
    [InlineData("time", "1767225600500", 1767225600.5)]
    [InlineData("time", "1767225600500000", 1767225600.5)]
    [InlineData("time", "1767225600500000000", 1767225600.5)]
    [InlineData("time", "1767225600.5", 1767225600.5)]
    [InlineData("time [us]", "200000000000", 200000)]
    public void A_time_without_a_unit_is_told_by_its_size_as_it_is_online(string name, string cell, double seconds)
    {
        string text = $"{name},x,y\n{cell},1,2\n";
        using TableReader reader = TableReader.Open(new MemoryStream(Encoding.UTF8.GetBytes(text)), "t.csv", null);
        TableField field = reader.Field("time");

        Assert.True(reader.Read());
        Assert.Equal(seconds, field.Seconds(), 1e-6);
        Assert.Equal(seconds, Read(text).Column("time").ToSeconds()[0], 1e-6);
    }

    [Fact]
    public void Columns_that_change_places_are_refused() =>
        Assert.Contains(
            "line 10 has other columns", Assert.Throws<InvalidInputException>(() => Read($"{Names}{Data}load,speed,NOx\n{Data}")).Message);

    [Fact]
    public void Names_that_repeat_under_merged_cells_are_joined_to_them()
    {
        Table table = Read(",Inlet,,Outlet,\ntime,T,p,T,p\ns,K,bar,K,kPa\n" + Rows("{3},1,2,3,{0}"));
        Assert.Equal(["time", "Inlet T", "Inlet p", "Outlet T", "Outlet p"], table.ColumnNames);
        Assert.Equal(new Quantity("outlet p", "kPa"), table.Column("outlet p").Quantity);
    }

    [Theory]
    [InlineData("time,Inlet,,Outlet,")]
    [InlineData("time,Inlet,,Outlet")]
    public void Parts_are_joined_to_merged_cells_that_share_a_row_with_the_time(string groups)
    {
        Table table = Read($"{groups}\n,Level,Flow,Level,Flow\ns,m,t/h,m,kg/h\n" + Rows("{3},1,2,3,{0}"));
        string[] names = ["Inlet Level", "Inlet Flow", "Outlet Level", "Outlet Flow"];
        Assert.Equal([1, 2, 3, Speeds[0]], names.Select(name => table.Column(name).ToNumbers()[0]));
        Assert.Equal("kg/h", table.Column("Outlet Flow").Quantity.Unit);
    }

    [Fact]
    public void The_header_can_be_given()
    {
        string text = $"a,b\n1,2\n3,4\n\n{Names}{Data}";
        Assert.Equal(Speeds, Read(text, new() { HeaderRow = 5 }).Column("speed").ToNumbers());
        Assert.Equal([400, .. Speeds], Read("400,410,420\n" + Data, new() { HeaderRow = 0 }).Column("1").ToNumbers());
        Assert.Equal(Speeds, Read("400,410,420\n" + Data).Column("400").ToNumbers());
        Assert.Contains("nothing on line 4", Assert.Throws<InvalidInputException>(() => Read(text, new() { HeaderRow = 4 })).Message);
    }

    [Fact]
    public void Only_the_columns_asked_for_are_kept()
    {
        Table table = Read($"point,{Names}{Labelled}", new() { Columns = ["?Ox", "sp*", "absent"] });
        Assert.Equal(["speed", "NOx"], table.ColumnNames);
        Assert.Contains("point, speed, load, NOx", Assert.Throws<InvalidInputException>(() => table.Column("absent")).Message);
    }

    [Fact]
    public void A_prefix_in_a_cell_is_converted_and_another_unit_is_refused()
    {
        Assert.Equal([500, 1200, 0.25], Read("t,P\n1,500 W\n2,1.2 kW\n3,250 mW\n").Column("P").ToNumbers());
        Assert.Contains(
            "'2 hp'", Assert.Throws<InvalidInputException>(() => Read("t,P\n1,5 W\n2,6 W\n3,2 hp\n").Column("P").ToNumbers()).Message);
        Assert.True(Read("oil,x\n5W30,1\n10W40,2\n").Column("oil").IsText);
    }

    [Theory]
    [InlineData("65535", true)]
    [InlineData("-200", true)]
    [InlineData("3100", false)]
    [InlineData("0", false)]
    public void A_value_that_repeats_far_from_the_rest_is_named_until_it_is_declared(string value, bool isFar)
    {
        string text = $"{Names}{Data}{value},15,203\n{value},25,204\n";
        Assert.Equal(
            isFar, Read(text).Notes.Any(note => note.Contains($"has {value} in column 'speed' 2 time(s)", StringComparison.Ordinal)));
        Assert.Equal([.. Speeds, double.NaN, double.NaN], Read(text, new() { Missing = [value] }).Column("speed").ToNumbers());
        Assert.Empty(Read(text, new() { Missing = [value] }).Warnings);
    }

    [Fact]
    public void A_status_is_missing_but_a_mistyped_number_is_refused()
    {
        Assert.Equal([.. Speeds, double.NaN, double.NaN], Read($"{Names}{Data}Scan Off,1,2\n<0.5,3,4\n").Column("speed").ToNumbers());
        Assert.Contains(
            "'15OO'", Assert.Throws<InvalidInputException>(() => Read($"{Names}{Data}15OO,1,2\n").Column("speed").ToNumbers()).Message);
    }

    [Fact]
    public void A_long_table_holds_each_tag_until_its_next_value_and_honours_quality()
    {
        const string text = "time,tag,value,unit,quality\n0,a,1,K,Good\n1,b,5,bar,Good\n2,a,2,K,Bad\n3,a,3,K,Good\n";
        Table table = Read(text);
        Assert.Equal([1, 1, double.NaN, 3], table.Column("a").ToNumbers());
        Assert.Equal([double.NaN, 5, double.NaN, double.NaN], table.Column("b").ToSamples());
        Assert.Equal("bar", table.Column("b").Quantity.Unit);
        Assert.Equal([1, 5, double.NaN, 3], Read(text, new() { Columns = ["value"] }).Column("value").ToNumbers());
    }

    [Theory]
    [InlineData("Quality", "192", "24")]
    [InlineData("Status", "192", "0")]
    [InlineData("Data Quality", "0", "2156658688")]
    [InlineData("StatusCode", "0x00000000", "0x808C0000")]
    [InlineData("IsGood", "True", "False")]
    [InlineData("status", "running", "I/O Timeout")]
    public void A_long_tables_quality_means_what_it_would_in_a_message(string name, string good, string bad) => Assert.Equal(
        [1, double.NaN, 3], Read($"time,tag,value,{name}\n0,a,1,{good}\n2,a,2,{bad}\n3,a,3,{good}\n").Column("a").ToNumbers());

    [Fact]
    public void A_percent_cell_is_a_fraction_only_on_request()
    {
        string path = Repository.File("tests/SoftSensor.Cli.Tests/Tables/Cases/percent-xlsx.xlsx");
        Assert.Equal(86.9, Table.Read(path).Column("load").ToNumbers()[0]);
        Assert.Equal(0.869, Table.Read(path, new() { PercentAsFraction = true }).Column("load").ToNumbers()[0], 1e-15);
    }

    [Fact]
    public void Any_mixture_of_an_instruments_lines_gives_a_table_or_a_clean_refusal()
    {
        string[][] files = [.. SameTables.Select(row => row.Data.Item2.Split('\n'))];
        var random = new Random(3);
        for (int trial = 0; trial < 1500; trial++)
        {
            List<string> lines = [.. random.GetItems(files, 1)[0]];
            for (int change = random.Next(4); change >= 0; change--)
            {
                string other = random.GetItems(random.GetItems(files, 1)[0], 1)[0];
                lines[random.Next(lines.Count)] = random.Next(2) == 0 ? other : other[..random.Next(other.Length + 1)];
            }

            try
            {
                Table table = Read(string.Join('\n', lines.Take(random.Next(1, 2 * lines.Count))));
                Assert.All(table.Notes, note => Assert.StartsWith("t.csv", note));
                Assert.All(table.NamesLike("**"), name => Assert.Equal(table.RowCount, table.Column(name).ToLevelIndices([]).Length));
            }
            catch (InvalidInputException refusal)
            {
                Assert.StartsWith("t.csv", refusal.Message);
            }
        }
    }

    private static string Rows(string format) =>
        string.Concat(Speeds.Select((speed, row) => string.Format(null, format + "\n", speed, 10 * (row + 1), 200 + row, row)));

    private static Table Read(string text, TableOptions options = null) =>
        Table.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), "t.csv", options);
}
