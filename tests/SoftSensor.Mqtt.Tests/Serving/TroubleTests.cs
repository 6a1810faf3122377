using SoftSensor.Mqtt.Hosting;
using SoftSensor.Mqtt.Serving;

namespace SoftSensor.Mqtt.Tests.Serving;

public class TroubleTests
{
    [Fact]
    public void A_minute_of_only_bad_estimates_is_a_trouble_until_one_is_usable()
    {
        using var rig = new PipelineRig();
        rig.One("""{"rpm":1}""");
        rig.Wait(59);
        rig.One("""{"rpm":1}""");
        Assert.Empty(rig.Pipeline.Troubles());

        rig.Wait(1);
        SensorTrouble trouble = Assert.Single(rig.Pipeline.Troubles());
        Assert.Equal(TroubleCause.OnlyBad, trouble.Cause);
        Assert.Contains("2 in a row (input_missing:load)", trouble.Detail);

        rig.One("[1,2]");
        Assert.Empty(rig.Pipeline.Troubles());
    }

    [Fact]
    public void A_few_broken_assets_of_a_fleet_are_no_trouble_even_when_they_report_together()
    {
        using var rig = new PipelineRig(""" "Readings": "in/+", "Estimates": "out/{1}" """);
        for (int asset = 0; asset < 1000; asset++)
        {
            rig.One($"in/{asset}", asset < 800 ? "[1,2]" : "[]");
        }

        Assert.Empty(rig.Pipeline.Troubles());
    }

    [Theory]
    [InlineData(""" "SilenceSeconds": 30 """, 1)]
    [InlineData("", 0)]
    public void Silence_is_a_trouble_only_after_the_time_that_the_user_set(string settings, int troubles)
    {
        using var rig = new PipelineRig(settings);
        rig.Wait(29);
        rig.One("[1,2]");
        rig.Wait(29);
        Assert.Empty(rig.Pipeline.Troubles());

        rig.Wait(3600);
        Assert.Equal(Enumerable.Repeat(TroubleCause.Silent, troubles), rig.Pipeline.Troubles().Select(trouble => trouble.Cause));

        rig.One("[1,2]");
        Assert.Empty(rig.Pipeline.Troubles());
    }

    [Fact]
    public async Task A_state_folder_that_cannot_be_written_stops_neither_the_start_nor_the_estimates_and_is_tried_again()
    {
        using var folder = new TempFolder();
        string obstacle = folder.Write("disk", "");
        using var rig = new PipelineRig(""" "References": "lab" """, stateDirectory: Path.Combine(obstacle, "state"));
        rig.Send("lab", "[1,2,1003]");
        Assert.InRange(rig.One("[1,2]")["NOx"], 1002.05, 1003);
        Assert.Equal(TroubleCause.StateNotSaved, Assert.Single(rig.Pipeline.Troubles()).Cause);
        Assert.DoesNotContain("another instance", rig.Log, StringComparison.OrdinalIgnoreCase);

        File.Delete(obstacle);
        rig.Send("lab", "[1,2,1003]");
        await Eventually.True(() => !rig.Pipeline.Troubles().Any(), () => rig.Log);
        Assert.NotEmpty(Directory.GetFiles(Path.Combine(obstacle, "state"), "*.jsonl"));
    }

    [Fact]
    public void Messages_for_no_sensor_are_a_trouble_once_none_has_matched_for_a_minute()
    {
        var clock = new Microsoft.Extensions.Time.Testing.FakeTimeProvider();
        var unmatched = new UnmatchedMessages(clock);
        unmatched.Matched();
        unmatched.Add("other");
        unmatched.Tick();
        Assert.Null(unmatched.Example);

        clock.Advance(TimeSpan.FromMinutes(1));
        unmatched.Tick();
        Assert.Equal("other", unmatched.Example);

        unmatched.Matched();
        Assert.Null(unmatched.Example);
    }

    [Theory]
    [InlineData("memory", "", "has a model with a memory")]
    [InlineData("flow", """ "Totals": true """, "keeps Totals")]
    [InlineData("flow", """ "ProbeHistory": true """, "ProbeHistory")]
    public void A_group_is_refused_for_a_sensor_that_needs_all_of_an_assets_readings(string model, string settings, string reason)
    {
        string message = Assert.Throws<InvalidInputException>(() => new PipelineRig(settings, RealModels.Of(model), shared: true)).Message;

        Assert.Contains("Mqtt:Group", message);
        Assert.Contains(reason, message);
    }
}
