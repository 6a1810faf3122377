using SoftSensor.Mqtt.Link.Messages;

namespace SoftSensor.Mqtt.Tests.Serving.Estimates;

public sealed class DiscoveryTests : IDisposable
{
    private readonly PipelineRig rig =
        new(""" "Readings": "in/+", "Estimates": "out/{1}", "HomeAssistant": true """, new PlaceValueModel(outputs: "NO'x"));

    [Fact]
    public void An_asset_is_described_before_its_first_estimate_on_each_connection()
    {
        Published[] first = rig.Send("in/a", "[1,2]");

        Assert.Equal([Delivery.Retained, Delivery.Retained, Delivery.Ordinary], first.Select(message => message.Delivery));
        Assert.Equal(
            ["out/a", "status", "mg/m³", @"{{ value_json.get('NO\'x') }}"],
            new[] { "state_topic", "availability_topic", "unit_of_measurement", "value_template" }.Select(
                name => first[0].Json.GetProperty(name).GetString()));
        Assert.Single(rig.Send("in/a", "[1,2]"));
        rig.Pipeline.Connected();
        Assert.Equal(first.Select(message => message.Topic), rig.Send("in/a", "[1,2]").Select(message => message.Topic));
    }

    [Fact]
    public void Any_names_give_distinct_identifiers_that_Home_Assistant_accepts()
    {
        Published[] configs =
            [.. new[] { "a b", "a_b", "é", new string('x', 500) }.SelectMany(asset => rig.Send("in/" + asset, "[1,2]")[..^1])];

        Assert.All(configs, config => Assert.Matches("^homeassistant/sensor/[a-zA-Z0-9_]{1,64}/[a-zA-Z0-9_]+/config$", config.Topic));
        Assert.Equal(8, configs.DistinctBy(config => config.Raw("unique_id")).Count());
    }

    public void Dispose() => rig.Dispose();

    [Theory]
    [InlineData("", "600")]
    [InlineData(""", "HomeAssistantExpirySeconds": 29.5""", "30")]
    [InlineData(""", "HomeAssistantExpirySeconds": 0""", "never")]
    public void In_a_group_an_asset_expires_and_follows_no_replicas_status(string more, string expiry)
    {
        using var replica = new PipelineRig("\"HomeAssistant\": true" + more, shared: true);

        Assert.All(
            replica.Send("[1,2]")[..^1],
            config => Assert.Equal((expiry, null), (config.Raw("expire_after") ?? "never", config.Raw("availability_topic"))));
    }

    [Fact]
    public void Totals_and_corrections_are_entities_too()
    {
        using var sensor = new PipelineRig(""" "HomeAssistant": true, "Totals": true, "References": "lab" """);

        Published[] sent = sensor.Send("[1,2]");

        Assert.Equal(
            ["NOx measurement mg/m³", "NOx_total total mg/m³·s", "NOx_correction measurement mg/m³", "uncounted_seconds total s"],
            sent[..^2].Select(config => $"{Text(config, "name")} {Text(config, "state_class")} {Text(config, "unit_of_measurement")}"));
        Assert.All(sent[..^1], config => Assert.NotNull(sent[^1].Raw(Text(config, "name"))));

        static string Text(Published config, string name) => config.Json.GetProperty(name).GetString();
    }
}
