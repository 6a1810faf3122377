using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Serving.Recent;

namespace SoftSensor.Mqtt.Tests.Serving.Recent;

public class RecentPastTests
{
    private const string Fleet = """ "Readings": "in/+", "Estimates": "out/{1}" """;
    private const double Start = 1_772_359_200;

    [Theory]
    [InlineData(RecentPast.ServiceBytes)]
    [InlineData(750)]
    public void Thinning_keeps_each_bad_or_uncertain_reading_each_extreme_and_each_gap_where_it_was(int bytes)
    {
        const int Readings = 60_000, Pause = 40_000;
        Trace trace = Past(bytes).TraceOf("a");
        Quality QualityOf(int reading) => reading % 9973 == 5 ? Quality.Bad : reading % 7919 == 5 ? Quality.Uncertain : Quality.Good;
        double TimeOf(int reading) => Start + (reading / 4.0) + (reading >= Pause ? 30 : 0);
        double ValueOf(int reading) => QualityOf(reading) == Quality.Bad ? double.NaN : reading % 5000 == 7 ? reading : reading % 10;
        for (int reading = 0; reading < Readings; reading++)
        {
            Add(trace, TimeOf(reading), ValueOf(reading), QualityOf(reading), followsGap: reading == Pause);
        }

        (TracePoint[] points, TraceCell[] cells) = trace.Read(since: 0);

        int next = 0;
        foreach ((TracePoint point, TraceCell cell) in points.Zip(cells))
        {
            int[] held = [.. Enumerable.Range(next, Readings - next).TakeWhile(reading => TimeOf(reading) <= point.End)];
            double[] values = [.. held.Select(ValueOf).Where(double.IsFinite)];
            Assert.Equal(TimeOf(next), point.Start, 0.01);
            Assert.Equal(held.Max(QualityOf), (Quality)cell.Worst);
            Assert.Equal((values.Min() - 1, values.Max() + 1), (cell.Low, cell.High));
            Assert.Equal(values.Average(), cell.Mean, 0.01);
            Assert.Equal(held.Contains(0) || held.Contains(Pause), point.FollowsGap);
            next += held.Length;
        }

        Assert.Equal(Readings, next);
        Assert.InRange(points[^1].Length, 0, 0.5);
    }

    [Fact]
    public void In_a_small_share_an_outage_outlasts_the_detail_around_it()
    {
        Trace trace = Past(1200).TraceOf("a");
        foreach (int second in Enumerable.Range(0, 6).Concat(Enumerable.Range(18, 100)))
        {
            Add(trace, Start + second, 1, followsGap: second == 18);
        }

        TracePoint[] points = trace.Read(0).Points;

        Assert.InRange(points.Length, 5, 25);
        Assert.Equal([Start, Start + 18], points.Where(point => point.FollowsGap).Select(point => point.Start));
    }

    [Fact]
    public void A_growing_fleet_shares_fixed_memory_and_each_asset_keeps_its_own_hour()
    {
        const int Assets = 5000, Minutes = 60;
        RecentPast past = Past(RecentPast.ServiceBytes);
        for (int minute = 0; minute < Minutes; minute++)
        {
            for (int asset = 0; asset < Assets * (minute + 1) / Minutes; asset++)
            {
                Add(past.TraceOf($"{asset}"), Start + (60 * minute), asset);
            }
        }

        Assert.All(
            Enumerable.Range(0, Assets),
            asset => Assert.Equal([asset], past.TraceOf($"{asset}").Read(0).Cells.Select(cell => cell.Mean).Distinct()));
        (TracePoint[] points, TraceCell[] cells) = past.TraceOf("0").Read(0);
        Assert.Equal((Start, Minutes), (points[0].Start, cells.Sum(cell => cell.Count)));
    }

    [Fact]
    public void An_asset_beyond_the_room_has_no_past_until_another_is_forgotten()
    {
        RecentPast past = Past(10_000);
        Trace[] traces = [.. Enumerable.Range(0, 100).Select(asset => past.TraceOf($"{asset}")).TakeWhile(trace => trace is not null)];
        Array.ForEach(traces, trace => Add(trace, Start, 1));

        past.Forget("3");
        Add(past.TraceOf("new"), Start, 2);

        Assert.InRange(traces.Length, 5, 99);
        Assert.Null(past.TraceOf("another"));
        Assert.Equal(2, Assert.Single(past.TraceOf("new").Read(0).Cells).Mean);
        Assert.All(traces.Where((_, asset) => asset != 3), trace => Assert.Equal(1, Assert.Single(trace.Read(0).Cells).Mean));
    }

    [Fact]
    public void The_computers_clock_may_be_set_back()
    {
        Trace trace = Past(10_000).TraceOf("a");
        Array.ForEach([0, 1, 2, -3600, -3599], second => Add(trace, Start + second, 1));

        Assert.Equal([Start - 3600, Start - 3599], trace.Read(0).Points.Select(point => point.End));
    }

    [Fact]
    public async Task A_reader_never_sees_points_that_are_being_moved()
    {
        Trace trace = Past(6000).TraceOf("a");
        Task writer = Task.Run(
            () => Enumerable.Range(0, 300_000).ToList().ForEach(step => Add(trace, Start + step, 1)),
            TestContext.Current.CancellationToken);

        while (!writer.IsCompleted)
        {
            TracePoint[] points = trace.Read(0).Points;
            Assert.True(points.Zip(points.Skip(1)).All(pair => Math.Abs(pair.Second.Start - pair.First.End - 1) < 0.1));
        }

        await writer;
    }

    [Fact]
    public void Keeping_the_past_allocates_nothing_and_without_a_page_none_is_kept()
    {
        using PipelineRig rig = new(Fleet, pastBytes: 2000), plain = new(Fleet);
        rig.Send("in/a", """{"rpm":1,"load":2}""");
        Trace trace = rig.Pipeline.Stages.Assets.All[0].Trace;
        double seconds = Start;

        Assert.Equal(0, rig.AllocatedBy("in/a", """{"rpm":1,"load":2}"""u8.ToArray()));
        Assert.Equal(0, Allocations.During(() => Add(trace, ++seconds, 1)));
        Assert.Equal(seconds, trace.Read(0).Points[^1].End);
        Assert.Null(plain.Pipeline.Context.Past);
    }

    private static RecentPast Past(int bytes) => new(bytes, 1, hasReferences: false, hasPeriods: false) { Unheard = [] };

    private static void Add(
        Trace trace, double seconds, double value, Quality quality = Quality.Good, bool followsGap = false) => trace.Add(
        new Answer
        {
            Time = DateTimeOffset.UnixEpoch.AddMilliseconds(1000 * seconds),
            Model = "",
            Quality = quality,
            Qualities = [quality],
            Estimates = [new(value, value - 1, value + 1)],
            Flags = [],
        },
        double.NaN,
        followsGap);
}
