using System.Text;
using SoftSensor.Calibration.Aligning;
using SoftSensor.Calibration.Reports;
using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Tests.Aligning;

namespace SoftSensor.Calibration.Tests.Reports;

public class TraceTests
{
    private static readonly TimeAxis Seconds = new("time [s]");

    [Theory]
    [InlineData("time", "2026-03-02 06:00:00", "time", "Date", 1_772_431_200)]
    [InlineData("time", "2026-03-02T06:00:00-03:30", "time [UTC-03:30]", "Date", 1_772_431_200)]
    [InlineData("time", "2026-03-02T06:00:00Z", "time [UTC]", "Date", 1_772_431_200)]
    [InlineData("time", "1772431200000", "time [UTC]", "Date", 1_772_431_200)]
    [InlineData("time", "06:00:00", "time", "TimeOfDay", 21_600)]
    [InlineData("time", "33:00:00", "time", "Duration", 118_800)]
    [InlineData("time [h]", "32000", "time [h]", "Number", 32_000)]
    [InlineData("time [min]", "90", "time [min]", "Number", 90)]
    [InlineData("time", "2500000", "time [s]", "Number", 2_500_000)]
    public void The_axis_has_the_files_own_times(string header, string cell, string title, string spelling, double place)
    {
        using var file = new MemoryStream(Encoding.UTF8.GetBytes($"{header},y\n{cell},1\n{cell},2\n"));
        var table = Table.Read(file, "log.csv", null);
        double seconds = table.Column("time").ToSeconds()[0];

        var trace = new Trace(Values(_ => new(seconds, 0, default)), [[0]], TimeAxis.Of(table, "time", 0, seconds));

        Assert.Equal((title, spelling, place), (trace.Axis.Title, $"{trace.Axis.Spelling}", trace.X(0)));
    }

    [Theory]
    [InlineData("time", "2026-03-02T23:55:00+05:30", "2026-03-02T23:56:00+05:30", "2026-03-02 23:56:00")]
    [InlineData("time", "2026-03-02 23:55", "2026-03-02 23:56", "2026-03-02 23:56:00")]
    [InlineData("time", "23:59:00", "00:01:00", "00:01:00")]
    [InlineData("time", "23:59:00", "100:07:55", "100:07:55")]
    [InlineData("time [ms]", "1500", "2500", "2500")]
    public void Joined_files_keep_the_first_ones_way_of_writing_times(string header, string first, string second, string shown)
    {
        Table File(string column) => Written.Read($"{header},{column}", [[first, 1], [second, 2]], $"{column}.csv");

        Table joined = LogAlignment.Join([File("a"), File("y")], new() { Time = ["time"] });

        Assert.Equal(shown, TimeAxis.CellOf(joined, "time", 1, joined.Column("time").ToSeconds()[1]));
    }

    [Fact]
    public void After_an_hour_that_came_twice_the_axis_has_the_clock_on_the_wall()
    {
        string[] times = [.. "01:00 01:30 02:00 02:30 02:00 02:30 03:00 03:30".Split(' ').Select(time => $"2026-10-25 {time}:00")];
        Table log = LogAlignment.Align(Written.Read("time,y", times.Select(time => new object[] { time, 1 })), new() { Time = ["time"] });
        double[] seconds = log.Column("time").ToSeconds();

        Assert.Equal(times, seconds.Select(TimeAxis.Of(log, "time", 7, seconds[7]).Spell));
        Assert.Equal(seconds.Order(), seconds.Distinct());
    }

    [Fact]
    public void Recordings_whose_rows_take_turns_each_have_an_unbroken_line()
    {
        var trace = new Trace(Values(row => new(row / 2, 0, default)), [[0, 2, 4], [1, 3, 5]], Seconds);

        Assert.Equal([0, 2, 4, 1, 3, 5], trace.Rows);
        Assert.Equal([1, 1, 1, 2, 2, 2], trace.Pieces);
        Assert.Equal([1, 2, 3, 4, 5, 6], Enumerable.Range(0, 6).Select(trace.X));
    }

    [Fact]
    public void A_log_of_one_row_has_a_tick_or_two()
    {
        var trace = new Trace(Values(_ => new(1_772_431_200, 1, new(1, 0, 2))), [[0]], new("time", TimeSpelling.Date));
        Assert.InRange(TraceCharts.Picture(trace, ticks: 8).ToSvg().Split("2026-03-02").Length - 1, 1, 2);
    }

    [Fact]
    public void Recordings_keep_their_times_unless_those_overlap()
    {
        double[] apart = [100, 101, 0, 1], overlapping = [1, 2, 0, 3];
        Trace Of(double[] times) => new(Values(row => new(times[row], 0, default)), [[0, 1], [2, 3]], Seconds);

        Assert.Equal([0, 1, 100, 101], Enumerable.Range(0, 4).Select(Of(apart).X));
        Assert.Equal([1, 2, 3, 4], Enumerable.Range(0, 4).Select(Of(overlapping).X));
        Assert.Equal(("row", 2), (Of(overlapping).Axis.Title, Of(overlapping).Pieces.Distinct().Count()));
    }

    [Fact]
    public void Thinning_keeps_a_spike_a_mark_and_the_edges_of_a_gap_and_every_row_near_the_worst()
    {
        const int Spike = 12_347, Bad = 50_001, Marked = 77_777;
        LogPoint At(int row) =>
            new(row, row == Spike ? 9 : Math.Sin(row), row == Bad ? Estimate.None : new(0, -1, 1), row == Marked ? 1 : 0);
        var trace = new Trace(Values(At), [[.. Enumerable.Range(0, 100_000)]], Seconds);

        Assert.InRange(trace.Outline(1000).Length, 500, 1100);
        Assert.Subset(trace.Outline(1000).ToHashSet(), new HashSet<int> { 0, Spike, Bad - 1, Bad, Bad + 1, Marked, 99_999 });
        Assert.Subset(trace.Detail(10_000).ToHashSet(), Enumerable.Range(Spike - 250, 501).ToHashSet());
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Logs_of_millions_of_noisy_rows_stay_small_enough_to_mail()
    {
        const int Rows = 1_000_000;
        var random = new Random(1);
        double[] noise = [.. Enumerable.Range(0, Rows + 3).Select(_ => random.NextDouble())];
        LogValues values = Values(row => new(row + noise[row + 3], noise[row], new(noise[row + 1], -noise[row + 2], 2)));
        var page = new ReportPage("t");

        page.OverTime(values, Enumerable.Repeat(((int[])[.. Enumerable.Range(0, Rows)], Seconds, "row 1"), 2), "");

        Assert.InRange(page.ToHtml().Length, 2_000_000, 5_300_000);
    }

    private static LogValues Values(Func<int, LogPoint> at) => new(new Quantity("y"), at, ["marked"]);
}
