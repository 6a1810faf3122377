using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Serving;

namespace SoftSensor.Mqtt.Tests.Serving.Estimates;

public class JoinTests
{
    private const string TopicForEach = """ "Readings": "bench/+/{input}", "Estimates": "nox/{1}" """;
    private const string StaleLoad = "bad input_missing:load input_stale:load";

    [Fact]
    public void Signals_at_different_rates_make_frames_for_each_asset()
    {
        using var rig = new PipelineRig(TopicForEach);

        Assert.Equal("bad input_missing:rpm", rig.One("bench/3/load", "2").Summary);
        Assert.Equal("bad input_missing:load", rig.One("bench/4/rpm", "9").Summary);
        Assert.Equal("1002", rig.One("bench/3/rpm", "1\n").Summary);
        Assert.Equal("1502", rig.One("bench/3/rpm", "1,5").Summary);
        Published wrapped = rig.One("bench/3/rpm", """{"value":3,"t":1767225600,"q":true}""");
        Assert.Equal(("nox/3", "3002", "1767225600"), (wrapped.Topic, wrapped.Summary, wrapped.Raw("ts")));
        Assert.Equal(0, rig.AllocatedBy("bench/3/rpm", "1500"u8.ToArray()));
    }

    [Theory]
    [InlineData("NaN")]
    [InlineData("")]
    [InlineData("offline")]
    [InlineData("-9999")]
    public void A_failed_probe_replaces_its_last_good_value(string payload)
    {
        using var rig = new PipelineRig(TopicForEach);
        rig.Send("bench/3/load", "2");
        rig.Send("bench/3/load", payload);

        Assert.Equal("bad input_missing:load", rig.One("bench/3/rpm", "1").Summary);
    }

    [Fact]
    public void A_signal_that_stops_is_reported_once_without_a_message_and_is_not_reused()
    {
        using var rig = new PipelineRig(TopicForEach + """, "MaxAgeSeconds": 100, "Inputs": {"load": {"MaxAgeSeconds": 2}} """);
        rig.Send("bench/3/load", "2");

        Assert.Empty(rig.Wait(2));
        Assert.Equal("1002", rig.One("bench/3/rpm", "1").Summary);
        Assert.Equal(StaleLoad, Assert.Single(rig.Wait(0.1)).Summary);
        Assert.Empty(rig.Wait(10));
        Assert.Equal(StaleLoad, rig.One("bench/3/rpm", "1").Summary);
        Assert.Equal("1003", rig.One("bench/3/load", "3").Summary);
    }

    [Fact]
    public void Age_does_not_follow_the_wall_clock()
    {
        using var rig = new PipelineRig(TopicForEach);
        rig.Send("bench/3/load", "2");

        Published[] later = rig.During(
            () => rig.Pipeline.Process(new InboundMessage("bench/3/rpm", "1"u8, rig.Clock.GetUtcNow().AddYears(1))));

        Assert.Equal("1002", Assert.Single(later).Summary);
    }

    [Fact]
    public void A_retained_value_is_neither_answered_nor_held()
    {
        using var rig = new PipelineRig(TopicForEach);

        Assert.Empty(rig.Send("bench/3/load", "2", retained: true));
        Assert.Equal("bad input_missing:load", rig.One("bench/3/rpm", "1").Summary);
        Assert.Equal(1, rig.Pipeline.Count(SensorCount.RetainedIgnored));
    }

    [Theory]
    [InlineData(""" "Readings": "bench/+/{input}", "Trigger": "RPM" """, "bench/3/rpm", "1")]
    [InlineData(""" "Readings": "bench/+", "Inputs": {"load": {"Topic": "bench/{1}/load"}} """, "bench/3", """{"rpm":1,"load":9}""")]
    public void Only_the_trigger_is_answered(string settings, string topic, string payload)
    {
        using var rig = new PipelineRig(settings);

        Assert.Empty(rig.Send("bench/3/load", "2"));
        Assert.Equal("1002", rig.One(topic, payload).Summary);
    }

    [Fact]
    public void An_interval_gives_estimates_at_its_own_pace_until_the_asset_falls_silent()
    {
        using var rig = new PipelineRig(TopicForEach + """, "IntervalSeconds": 1, "MaxAgeSeconds": 5 """);

        Assert.Empty(rig.Send("bench/3/rpm", "1").Concat(rig.Send("bench/3/load", "2")).Concat(rig.Wait(0.9)));
        Assert.Equal("1002", Assert.Single(rig.Wait(0.2)).Summary);
        Assert.Equal("1002", Assert.Single(rig.Wait(0.9)).Summary);
        Assert.Contains("input_stale:rpm", Assert.Single(rig.Wait(60)).Summary);
        Assert.Empty(rig.Wait(60));
        Assert.Empty(rig.Send("bench/3/rpm", "1"));
        Assert.Equal(StaleLoad, Assert.Single(rig.Wait(1)).Summary);
    }

    [Fact]
    public void A_maximum_age_lets_a_gateway_send_only_what_changed()
    {
        using var rig = new PipelineRig(""" "MaxAgeSeconds": 60 """);
        rig.Send("""{"rpm":1,"load":2}""");

        Assert.Equal("3002", rig.One("""{"values":[{"id":"rpm","v":3}]}""").Summary);
        Published lone = rig.One("""{"id":"load","v":4}""");
        Assert.Equal(("3004", null), (lone.Summary, lone.Raw("id")));
    }

    [Fact]
    public void A_value_that_stands_still_too_long_is_frozen_until_it_moves()
    {
        using var rig = new PipelineRig(""" "Inputs": {"load": {"FrozenSeconds": 30}} """);
        rig.Send("[1,2]");
        rig.Wait(30);

        Assert.Equal("1002", rig.One("[1,2]").Summary);
        rig.Wait(1);
        Assert.Equal("bad input_missing:load input_frozen:load", rig.One("[1,2]").Summary);
        Assert.Equal("1003", rig.One("[1,3]").Summary);
    }
}
