using System.Text.Json;
using SoftSensor.Mqtt.Link.Messages;

namespace SoftSensor.Mqtt.Tests.Serving.Sparkplug;

/// <summary>Every payload here is encoded by the npm package sparkplug-payload.</summary>
[Trait("Category", "Slow")]
public sealed class SparkplugInputTests : IDisposable
{
    private const string Birth = """
        {"name":"Engine/RPM","alias":7,"type":"Int16","value":1},{"name":"load","alias":8,"type":"Float","value":2},
        {"name":"note","alias":9,"type":"String","value":"x"}
        """;

    private const string Rebirth = "spBv1.0/plant/NCMD/gw";

    private readonly NodePeer codec = new("sparkplug-codec.js");
    private readonly PipelineRig rig = new(""" "Readings": "spBv1.0/plant/DDATA/+/+", "Estimates": "out/{1}/{2}" """);
    private int sequence;

    [Fact]
    public void A_birth_gives_an_estimate_and_changes_by_alias_give_more()
    {
        Published born = PublishBirth();

        Assert.Equal(("out/gw/e1", "1002", "1767225600000"), (born.Topic, born.Summary, born.Raw("ts")));
        Assert.Equal("1002.5", Data("""{"alias":8,"type":"Float","value":2.5}"""));
        Assert.Empty(rig.Wait(86_400));
        Assert.Equal("-2997.5", Data("""{"alias":7,"type":"Int16","value":-3}"""));
        Assert.Equal("", Data("""{"alias":9,"type":"String","value":"y"}"""));
        Assert.Equal("", Data("""{"alias":7,"type":"Int16","value":9,"isHistorical":true}"""));
        Assert.Equal("4002.5", Data("""{"name":"Engine/RPM","type":"Int16","value":4}"""));
        Assert.Equal("5002.5|6002.5",
            Data("""{"alias":7,"type":"Int16","value":6,"timestamp":2},{"alias":7,"type":"Int16","value":5,"timestamp":1}"""));
    }

    [Theory]
    [InlineData("""  "type":"Int8","value":-1  """, "999")]
    [InlineData("""  "type":"Int32","value":-70000  """, "-69000")]
    [InlineData("""  "type":"Int64","value":-5000000000  """, "-4999999000")]
    [InlineData("""  "type":"UInt16","value":65535  """, "66535")]
    [InlineData("""  "type":"UInt32","value":4000000000  """, "4000001000")]
    [InlineData("""  "type":"Double","value":0.1  """, "1000.1")]
    [InlineData("""  "type":"String","value":"2.5"  """, "1002.5")]
    [InlineData("""  "type":"Double","value":null  """, "bad input_missing:load")]
    [InlineData(
        """  "type":"Double","value":2,"properties":{"a":{"type":"Int32","value":0},"Quality":{"type":"Int32","value":192}}  """, "1002")]
    [InlineData(
        """  "type":"Double","value":2,"properties":{"Quality":{"type":"Int32","value":0}}  """, "bad input_missing:load input_bad:load")]
    [InlineData("""  "type":"Double","value":2,"properties":{"Quality":{"type":"Int32","value":500}}  """,
        "bad input_missing:load input_stale:load")]
    public void Types_and_qualities_are_understood(string load, string expected)
    {
        PublishBirth();

        Assert.Equal(expected, Data($$"""{"alias":8,{{load}}}"""));
    }

    [Fact]
    public void Data_without_a_birth_asks_for_one_and_asks_again_only_after_a_pause()
    {
        const string Change = """{"alias":7,"type":"Int16","value":3}""";
        Published[] first = Send("DDATA/gw/e1", Change);

        Assert.Equal("bad birth_missing", first[0].Summary);
        Assert.Equal((Rebirth, Delivery.AtMostOnce), (first[1].Topic, first[1].Delivery));
        JsonElement command = JsonElement.Parse(codec.Ask(Convert.ToBase64String(first[1].Payload))).GetProperty("metrics")[0];
        Assert.Equal(("Node Control/Rebirth", true), (command.GetProperty("name").GetString(), command.GetProperty("value").GetBoolean()));
        Assert.Equal("bad birth_missing", Data(Change));
        Assert.Equal(Rebirth, Assert.Single(rig.Wait(5)).Topic);
        Assert.Equal("1002", PublishBirth().Summary);
        Assert.Empty(rig.Wait(5));
    }

    [Fact]
    public void A_lost_message_stops_held_values_being_used()
    {
        PublishBirth();
        Assert.Empty(Send("NDATA/gw", ""));
        sequence++;

        Assert.Empty(Send("NDATA/gw", ""));
        Assert.Empty(rig.Wait(1.9));
        Assert.Equal(Rebirth, Assert.Single(rig.Wait(0.1)).Topic);
        Assert.Equal("bad birth_missing", Data("""{"alias":7,"type":"Int16","value":3}"""));
    }

    [Fact]
    public void Swapped_messages_are_put_in_order_without_a_rebirth()
    {
        PublishBirth();
        byte[][] changes = [.. Enumerable.Range(3, 3).Select(rpm => Encode($$"""{"alias":7,"type":"Int16","value":{{rpm}}}"""))];

        Assert.Empty(rig.Send("spBv1.0/plant/DDATA/gw/e1", changes[2]));
        Assert.Empty(rig.Send("spBv1.0/plant/DDATA/gw/e1", changes[1]));
        Assert.Equal(["3002", "4002", "5002"], rig.Send("spBv1.0/plant/DDATA/gw/e1", changes[0]).Select(estimate => estimate.Summary));
        Assert.Empty(rig.Wait(10));
    }

    [Theory]
    [InlineData(new byte[] { 0xFD, 0xFF, 0x03 }, "bad input_missing:rpm")]
    [InlineData(new byte[] { 0xFD, 0x81, 0x00 }, "bad input_missing:rpm")]
    [InlineData(new byte[] { 0xDC, 0x8B, 0x00 }, "1500")]
    public void Before_a_birth_an_untyped_integer_that_may_be_negative_is_not_used(byte[] varint, string expected)
    {
        using var node = new PipelineRig(""" "Readings": "spBv1.0/plant/NDATA/gw" """, new PlaceValueModel(inputs: "rpm"));

        // By hand, since the codec always writes a type: one metric, with a name and an int_value.
        Assert.Equal(expected, node.Send("spBv1.0/plant/NDATA/gw", [0x12, 9, 0x0A, 3, .. "rpm"u8, 0x50, .. varint])[0].Summary);
    }

    [Fact]
    public void A_text_metric_reaches_a_text_input()
    {
        using var node = new PipelineRig(""" "Readings": "spBv1.0/plant/NDATA/gw" """, new PlaceValueModel(inputs: "fuel=gas|oil|coal"));
        byte[] birth = Encode("""{"name":"fuel","alias":1,"type":"String","value":"oil"}""");

        Assert.Equal("1", Assert.Single(node.Send("spBv1.0/plant/NBIRTH/gw", birth)).Summary);
        Assert.Equal(
            "2", Assert.Single(node.Send("spBv1.0/plant/NDATA/gw", Encode("""{"alias":1,"type":"Text","value":"coal"}"""))).Summary);
    }

    [Fact]
    public void The_sequence_wraps_without_a_rebirth()
    {
        PublishBirth();

        Assert.All(Enumerable.Range(0, 260), _ => Assert.Equal("3002", Data("""{"alias":7,"type":"Int16","value":3}""")));
    }

    [Fact]
    public void A_reconnection_asks_known_nodes_for_a_rebirth()
    {
        PublishBirth();

        Assert.Equal(Rebirth, Assert.Single(rig.During(rig.Pipeline.Connected)).Topic);
    }

    [Fact]
    public void A_death_makes_the_estimates_bad_unless_it_is_an_earlier_connections()
    {
        PublishBirth();
        Send("DBIRTH/gw/e2", Birth);
        Send("DBIRTH/gw/e3", Birth);

        Assert.Equal("bad source_offline", Assert.Single(Send("DDEATH/gw/e3", "")).Summary);
        Assert.Empty(Send("NDEATH/gw", Session(3)));
        Assert.Equal(["out/gw/e1 bad source_offline", "out/gw/e2 bad source_offline"],
            Send("NDEATH/gw", Session(4)).Select(sent => $"{sent.Topic} {sent.Summary}"));
    }

    [Fact]
    public void Two_metrics_that_match_one_input_equally_are_not_chosen_between()
    {
        Send("DBIRTH/gw/e1", Birth + """,{"name":"Fan/RPM","alias":10,"type":"Int16","value":5}""");

        Assert.Equal("bad input_missing:rpm input_ambiguous:rpm", Data("""{"alias":7,"type":"Int16","value":3}"""));
    }

    [Fact]
    public void A_nodes_own_metrics_can_be_the_inputs()
    {
        using var node = new PipelineRig(""" "Readings": "spBv1.0/plant/NDATA/gw", "Inputs": {"rpm": "Engine/RPM"} """);

        Assert.Equal(Rebirth, Assert.Single(node.During(node.Pipeline.Connected)).Topic);
        Assert.Equal("1002", Assert.Single(node.Send("spBv1.0/plant/NBIRTH/gw", Encode(Birth))).Summary);
        Assert.Empty(node.Send("spBv1.0/plant/DBIRTH/gw/e1", Encode(Birth)));
        Assert.Equal("bad source_offline", Assert.Single(node.Send("spBv1.0/plant/NDEATH/gw", Encode(""))).Summary);
    }

    public void Dispose()
    {
        codec.Dispose();
        rig.Dispose();
    }

    private static string Session(int number) => $$"""{"name":"bdSeq","type":"UInt64","value":{{number}}}""";

    private Published PublishBirth()
    {
        sequence = 0;
        Assert.Empty(Send("NBIRTH/gw", Session(4)));
        return Assert.Single(Send("DBIRTH/gw/e1", Birth));
    }

    private string Data(string metrics) => string.Join('|', Send("DDATA/gw/e1", metrics).Select(estimate => estimate.Summary));

    private Published[] Send(string topic, string metrics) => rig.Send("spBv1.0/plant/" + topic, Encode(metrics));

    private byte[] Encode(string metrics) =>
        Convert.FromBase64String(codec.Ask($$"""{"timestamp":1767225600000,"seq":{{sequence++ % 256}},"metrics":[{{metrics}}]}"""));
}
