using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Serving;

namespace SoftSensor.Mqtt.Tests.Serving;

public class SensorSettingsTests
{
    [Theory]
    [InlineData(""" "Readings": "" """, "Readings is missing")]
    [InlineData(""" "Readings": "", "Raedings": "in" """, "Raedings is unknown")]
    [InlineData(""" "Estimates": "" """, "Estimates is missing")]
    [InlineData(""" "Readings": "a/b+" """, "Readings is 'a/b+', which has a misplaced wildcard")]
    [InlineData(""" "Readings": "a/#/b" """, "misplaced wildcard")]
    [InlineData(""" "Readings": "$share/g/in" """, "set Mqtt:Group")]
    [InlineData(""" "Readings": "a\nb" """, "control character")]
    [InlineData(""" "Estimates": "out/+" """, "Estimates is 'out/+', which cannot be published to")]
    [InlineData(""" "Readings": "in/+", "Estimates": "out/{2}" """, "has {2}, but 'in/+' has 1 wildcard")]
    [InlineData(""" "Readings": "in/+", "Estimates": "out/{asset}" """, "has {asset}")]
    [InlineData(""" "Readings": "plant/#", "Estimates": "plant/out" """, "fed back")]
    [InlineData(""" "Readings": "plant/+", "Estimates": "plant/{1}_flow" """, "fed back")]
    [InlineData(""" "References": "out" """, "fed back")]
    [InlineData(""" "References": "lab", "Alerts": "in" """, "Alerts publishes to 'in'")]
    [InlineData(""" "Readings": "in/+", "References": "lab" """, "References is 'lab', but needs the same wildcards")]
    [InlineData(""" "Readings": "a/+", "References": "+/b" """, "matches some topics that 'a/+' does")]
    [InlineData(""" "History": 5 """, "References is missing")]
    [InlineData(""" "Inputs": {"laod": "x"} """, "Inputs:laod names 'laod', but the model has rpm, load. Did you mean 'load'?")]
    [InlineData(""" "Inputs": {"load": "RPM"} """, "Inputs:load reads the field")]
    [InlineData(""" "Inputs": {"load": {"Scale": 0}} """, "Inputs:load:Scale cannot be zero")]
    [InlineData(""" "Inputs": {"load": {"Feild": "x"}} """, "Did you mean 'Field'?")]
    [InlineData(""" "Inputs": {"rpm": {"Topic": "a"}, "load": {"Topic": "b"}} """, "Readings has no use")]
    [InlineData(""" "Readings": "", "Inputs": {"rpm": {"Topic": "a"}} """, "a Topic for the input 'load'")]
    [InlineData(""" "Trigger": "rpm", "IntervalSeconds": 1 """, "Trigger cannot be used with IntervalSeconds")]
    [InlineData(""" "Readings": "spBv1.0/g/#" """, "must be spBv1.0/GROUP/DDATA/NODE/DEVICE")]
    [InlineData(""" "Readings": "spBv1.0/g/NDATA/n", "Inputs": {"load": {"Topic": "b"}} """, "from one node or device")]
    [InlineData(""" "Readings": "in/+", "Estimates": "spBv1.0/g/DDATA/{1}/d" """, "must name one edge node")]
    [InlineData(""" "Readings": "spBv1.0/g/DDATA/+/d", "Estimates": "spBv1.0/g/DDATA/soft/{1}" """, "fed back")]
    [InlineData(""" "Readings": "in/+", "HomeAssistant": true """, "a topic of their own for each asset")]
    public void A_wrong_setting_is_named_with_what_to_do(string settings, string expected)
    {
        string message = Assert.Throws<InvalidInputException>(() => new PipelineRig(settings)).Message;

        Assert.StartsWith("The setting Sensors:engine:", message);
        Assert.Contains(expected, message);
    }

    [Theory]
    [InlineData(""" "Readings": "bench/{input}" """)]
    [InlineData(""" "MaxAgeSeconds": 5 """)]
    [InlineData(""" "FrozenSeconds": 5 """)]
    [InlineData(""" "References": "in" """)]
    [InlineData(""" "References": "lab", "History": 1 """)]
    [InlineData(""" "Readings": "spBv1.0/g/NDATA/n" """)]
    [InlineData(""" "Estimates": "spBv1.0/g/NDATA/n" """)]
    public void Replicas_cannot_share_a_sensor_that_needs_all_of_an_assets_messages(string settings)
    {
        new PipelineRig(settings).Dispose();

        Assert.Contains("Mqtt:Group", Assert.Throws<InvalidInputException>(() => new PipelineRig(settings, shared: true)).Message);
    }

    [Fact]
    public void Replicas_share_readings_but_not_references()
    {
        using var rig =
            new PipelineRig(""" "Readings": "in/+", "References": "lab/{1}", "Estimates": "out/{1}", "Alerts": "alerts" """, shared: true);

        Assert.Equal(
            [new Subscription("in/+", Shareable: true), new Subscription("lab/+", Shareable: false)], rig.Pipeline.Stages.Subscriptions);
        Assert.Equal(["out/+", "alerts"], rig.Pipeline.Stages.Publications);
    }

    [Fact]
    public void A_swap_keeps_held_values_and_a_model_that_does_not_fit_is_refused()
    {
        using var rig = new PipelineRig(""" "Readings": "bench/{input}" """);
        rig.Send("bench/load", "2");

        rig.Pipeline.Swap(new PlaceValueModel(shift: 0.5));
        Assert.Contains(
            "Restart", Assert.Throws<InvalidInputException>(() => rig.Pipeline.Swap(new PlaceValueModel("rpm,torque"))).Message);

        Assert.Equal("1002.5", rig.One("bench/rpm", "1").Summary);
    }

    [Fact]
    public void A_swap_may_change_the_inputs_and_outputs()
    {
        using var rig = new PipelineRig();
        rig.Send("[1,2]");

        rig.Pipeline.Swap(new PlaceValueModel("load,rpm,egr", "CO,NOx"));

        Assert.Equal("4002006", rig.One("""{"rpm":1,"load":2,"egr":3}""").Summary);
        Assert.Equal(2, rig.Pipeline.Count(SensorCount.Good));
    }

    [Fact]
    public void A_star_in_a_filter_gives_a_warning()
    {
        using var rig = new PipelineRig(""" "Readings": "a/*/b", "References": "c/*" """);

        Assert.Equal(
            ["The setting Sensors:engine:Readings is 'a/*/b'", "The setting Sensors:engine:References is 'c/*'"],
            rig.Pipeline.Stages.Warnings.Select(warning => warning.Split(", but * is no wildcard")[0]));
    }

    [Fact]
    public void Estimates_may_go_to_an_AWS_rule()
    {
        using var rig = new PipelineRig(""" "Readings": "in/+", "Estimates": "$aws/rules/store/{1}" """);

        Assert.Equal("$aws/rules/store/a", rig.One("in/a", "[1,2]").Topic);
    }
}
