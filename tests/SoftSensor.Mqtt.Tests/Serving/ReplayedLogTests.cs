namespace SoftSensor.Mqtt.Tests.Serving;

/// <summary>Logs of 101 rows at 1 Hz whose estimate is 2, so that each run adds 200 to the total.</summary>
public class ReplayedLogTests
{
    private const string Totals = """ "Totals": true """;

    [Theory]
    [InlineData(Totals)]
    [InlineData(""" "Totals": true, "MaxAgeSeconds": 5 """)]
    public void Another_run_is_a_new_recording_and_either_run_counts_once_when_it_is_delivered_again(string settings)
    {
        using var rig = new PipelineRig(settings);

        Assert.All([.. Play(rig, run: 1), .. Play(rig, run: 2)], estimate => Assert.Equal("2", estimate.Summary));
        Assert.All([.. Play(rig, run: 1), .. Play(rig, run: 2)[..^1]], again => Assert.Equal("2 uncertain out_of_order", again.Summary));

        Published next = Play(rig, run: 2, from: 101)[0];
        Assert.Equal((402, 0), (next["NOx_total"], next["uncounted_seconds"]));
    }

    [Fact]
    public void A_run_that_goes_on_where_the_last_ended_is_the_same_recording()
    {
        using var rig = new PipelineRig(Totals);
        Play(rig, run: 1);

        Assert.Equal(402, Play(rig, run: 2, from: 101)[^1]["NOx_total"]);
    }

    [Fact]
    public void A_run_from_a_clock_that_was_ahead_does_not_shut_out_the_next()
    {
        using var rig = new PipelineRig(Totals);
        Play(rig, run: DateTimeOffset.MaxValue.ToUnixTimeMilliseconds());

        Assert.All(Play(rig, run: 1), estimate => Assert.Equal("2", estimate.Summary));
    }

    [Fact]
    public void A_replay_cannot_restart_the_clock_of_a_real_asset()
    {
        using var rig = new PipelineRig(Totals);
        Play(rig, run: 1);
        Play(rig, run: null, from: 101);

        Assert.All(Play(rig, run: 2), estimate => Assert.Equal("2 uncertain out_of_order", estimate.Summary));
    }

    [Fact]
    public void A_restart_of_the_service_tells_the_next_run_from_the_last()
    {
        using var folder = new TempFolder();
        foreach ((int run, int total) in new[] { (1, 200), (1, 200), (2, 400), (1, 400) })
        {
            using var rig = new PipelineRig(Totals, stateDirectory: folder.Root);
            Assert.Equal(total, Play(rig, run)[^1]["NOx_total"]);
        }
    }

    [Fact]
    public void Each_run_has_its_own_periods_and_alerts()
    {
        using var rig = new PipelineRig(""" "Periods": { "Seconds": 60, "Topic": "means" }, "Limits": ["NOx<=10"], "Alerts": "alerts" """);
        Play(rig, run: 1);

        Published[] second = Play(rig, run: 2, load: 20);

        Assert.Equal(
            [(60, 2), (0, 20)], second.Where(sent => sent.Topic == "means").Select(period => (period["start"], period["NOx_mean"])));
        Assert.Equal("\"over\"", Assert.Single(second, sent => sent.Topic == "alerts").Raw("verdict"));
    }

    [Fact]
    public void A_reference_is_compared_with_the_latest_run()
    {
        using var rig = new PipelineRig(""" "Totals": true, "References": "lab", "Alerts": "alerts", "AlertEveryReference": true """);
        Play(rig, run: 1);
        Play(rig, run: 2, load: 20);

        Assert.Equal(20, rig.One("lab", """{"ts":50,"NOx":21}""")["estimate"]);
    }

    private static Published[] Play(PipelineRig rig, long? run, int from = 0, int load = 2) =>
    [
        .. Enumerable.Range(from, 101).SelectMany(
            second => rig.Send($$"""{{{(run is null ? "" : $"\"softsensor_replay\":{run},")}}"ts":{{second}},"rpm":0,"load":{{load}}}""")),
    ];
}
