using SoftSensor.Calibration.Aligning;
using SoftSensor.Calibration.Tables;
using static SoftSensor.Calibration.Tests.Aligning.Written;

namespace SoftSensor.Calibration.Tests.Aligning;

public class ClockTests
{
    // Central Europe's summer time ended at three in the night after the first day.
    private const int PutBack = 27 * 3600;

    [Theory]
    [InlineData(600, "as logged")]
    [InlineData(3600, "as logged")]
    [InlineData(600, "newest first")]
    [InlineData(600, "sorted")]
    public void Both_passes_of_a_repeated_hour_count(int step, string order)
    {
        object[][] wide = [.. Rows(300, row => [Local(row * step), A(row), B(row), Y(row)])];
        wide = order switch { "newest first" => [.. wide.Reverse()], "sorted" => [.. wide.OrderBy(row => (string)row[0])], _ => wide };
        IEnumerable<object[]> oneToARow = wide.SelectMany(row => Rows(3, tag => ["aby"[tag], row[0], row[tag + 1]]));

        Assert.All([Read("Heure;a;b;y", wide), Read("Grandeur;Heure;Mesure", oneToARow)], written =>
        {
            Table table = LogAlignment.Align(written, Log("Heure"));
            Assert.Equal([step], Steps(table, "Heure"));
            AssertPaired(table, 300, 0.001);
            Assert.Contains(table.Notes, note => note.Contains("the hour from 2024-10-27 02:00 twice"));
        });
    }

    [Fact]
    public void A_laboratory_on_the_same_local_clock_follows_it()
    {
        Table plant = Read("t,a,b", Rows(400, row => [Local(row * 600), A(row), B(row)]));
        Table laboratory = Read("t,y", Rows(20, row => [Local(((19 * row) + 1.5) * 600), Y((19 * row) + 1.5)]));

        AssertPaired(LogAlignment.Join([plant, laboratory], Log("t")), 20, 0.05);
    }

    [Theory]
    [InlineData("Z", 0, false)]
    [InlineData("", 12 * 3600, false)]
    [InlineData("", 0, true)]
    public void An_hour_is_not_unfolded_in_a_zone_by_day_or_on_request(string zone, int later, bool trusts)
    {
        Table table = Read("t,a", Rows(300, row => [Date((row * 600) + later - (row * 600 >= PutBack ? 3600 : 0)) + zone, A(row)]));

        Assert.Equal([600, -3000], Steps(LogAlignment.Align(table, Log("t") with { TrustClock = trusts }), "t"));
    }

    [Theory]
    [InlineData(4, 1, "HH:mm:ss")]
    [InlineData(6, 60, "dd.MM.yyyy HH:mm")]
    public void Rows_are_spread_over_the_ticks_of_a_coarse_clock(int perTick, double tick, string format)
    {
        Table table = Read("Uhr;a;b;y", Rows(201, row => [Date((row + 2) * tick / perTick, format), A(row), B(row), Y(row)]));

        Assert.Equal([tick / perTick], Steps(LogAlignment.Align(table, Log("Uhr")), "Uhr"));
        Assert.Equal([0, tick], Steps(LogAlignment.Align(table, Log("Uhr") with { TrustClock = true }), "Uhr"));
    }

    [Fact]
    public void Rows_that_were_written_twice_are_no_coarse_clock() =>
        Assert.Equal([0, 1], Steps(LogAlignment.Align(Read("t,a,b", Rows(200, row => [row / 2, A(row / 2), B(row / 2)])), Log("t")), "t"));

    [Fact]
    public void Recordings_with_their_newest_row_first_keep_their_rows_and_names()
    {
        Table written = Read("run,t,a", Rows(60, row => [row % 30 == 0 ? $"R{row}" : null, 30 - (row % 30), A(row)]));
        Table table = LogAlignment.Align(written, Log("t") with { Run = "run" });

        Assert.Equal([1, -29], Steps(table, "t"));
        Assert.Equal(written.Column("a").ToNumbers(), table.Column("a").ToNumbers());
        Assert.Equal("R30", table.Column("run").Text(59));
    }

    [Theory]
    [InlineData("Kessel", 0, "Give LogOptions.Run 'Linie'")]
    [InlineData("", 7, "Give LogOptions.Run 'Linie'")]
    [InlineData("none", 7, "Name the column")]
    public void Machines_that_take_turns_are_pointed_out(string prefix, int apart, string remedy)
    {
        Table table = Read("t;Linie;a;b;y", Rows(300, row =>
        {
            double step = (row / 3) + (row % 3 * 40);
            return [(row / 3 * 60) + (row % 3 * apart), prefix == "none" ? "" : $"{prefix}{row % 3}", A(step), B(step), Y(step)];
        }));
        string note = Assert.Single(LogAlignment.Align(table, Log("t")).Notes);

        Assert.Contains("3 machines", note);
        Assert.Contains(remedy, note);
    }

    [Theory]
    [InlineData("B", true)]
    [InlineData("", true)]
    [InlineData("B", false)]
    public void A_long_table_gives_each_asset_its_own_rows(string prefix, bool isAsked)
    {
        IEnumerable<object[]> rows = Rows(150, row => [Date(row % 50 * 60), $"{prefix}{row / 50}", A(row), B(row), Y(row)])
            .SelectMany(row => Rows(3, tag => [row[0], row[1], "aby"[tag], row[tag + 2]]));
        Table table = Read("Fecha;Equipo;Magnitud;Dato", rows, columns: ["a", "b", "y", isAsked ? "Equipo" : "Fecha"]);

        AssertPaired(table, 150, 0.001);
        Assert.Equal(3, table.Column("Equipo").ToLevels().Count);
        Assert.Equal(isAsked ? 0 : 1, table.Notes.Count(note => note.Contains("LogOptions.Run 'Equipo'")));
    }

    [Fact]
    public void A_column_that_says_where_each_tag_comes_from_splits_nothing()
    {
        IEnumerable<object[]> rows =
            Rows(150, row => [row / 3, $"PLC{row % 3}", "aby"[row % 3], new[] { A(row / 3), B(row / 3), Y(row / 3) }[row % 3]]);

        AssertPaired(Read("time,device,tag,value", rows), 50, 0.001);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_file_is_read_as_it_comes_unless_it_needs_aligning(bool isNewestFirst)
    {
        string text = Text("t,a,b", Rows(5000, row => [isNewestFirst ? -row : row, A(row), B(row)]));
        using TableReader written = TableReader.Open(Stream(text), "t.csv", null);
        using TableReader reader = LogAlignment.Open(written, Log("t"));

        Assert.True(reader.Read());
        Assert.Equal((!isNewestFirst, isNewestFirst ? 4999 : 0), (ReferenceEquals(written, reader), reader.Place));
    }

    private static string Local(double seconds) => Date(seconds - (seconds >= PutBack ? 3600 : 0));
}
