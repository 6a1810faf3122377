using CsCheck;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using SoftSensor.Mqtt.Hosting;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Tests.Link;

namespace SoftSensor.Mqtt.Tests.Hosting;

[Trait("Category", "Slow")]
public class TopologyTests
{
    [Theory]
    [InlineData("5")]
    [InlineData("3.1.1")]
    public async Task Sensors_whose_filters_overlap_each_answer_a_reading_once(string protocol)
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        using var host = new TestHost(
            $"{Sensor("one", "in/+/x", "out/one")}, {Sensor("two", "in/a/+", "out/two")}",
            "Mqtt:Host=127.0.0.1",
            $"Mqtt:Port={broker.Port}",
            $"Mqtt:Protocol={protocol}");
        await host.StartAsync();
        await host.HealthBecomes(HealthStatus.Healthy);
        using Peer peer = await Peer.ConnectAsync(broker.Port, "out/+");

        foreach ((int id, string topic) in new[] { "in/a/x", "in/b/y", "in/b/x", "in/a/y" }.Index())
        {
            await peer.PublishAsync(topic, PipeSensor.Reading(id));
        }

        await peer.HasReceived(4);
        Assert.Equal([0, 2], peer.PayloadsOn("out/one").Select(PipeSensor.IdOf));
        Assert.Equal([0, 3], peer.PayloadsOn("out/two").Select(PipeSensor.IdOf));
        Assert.Equal(1, host.Service.Unmatched.Count);
    }

    [Fact]
    public void Every_wanted_topic_matches_exactly_one_subscription()
    {
        Gen<string> filter = Gen.Select(
            Gen.Char["ab+"].Select(letter => $"{letter}").Array[1, 3],
            Gen.Bool,
            (levels, open) => string.Join('/', open ? [.. levels, "#"] : levels));
        Gen<string> topic = Gen.Char["abc"].Array[1, 4].Select(levels => string.Join('/', levels));

        Gen.Select(filter.Array[1, 5], topic.Array[20]).Sample(
            (wanted, topics) =>
            {
                IReadOnlyList<string> planned =
                    SubscriptionPlan.Filters(wanted.Select(text => new Subscription(text, Shareable: true)), group: null);
                return topics.All(name => Matching(wanted, name) == 0 || Matching(planned, name) == 1);
            },
            seed: "0N0XIzNsQ0O2",
            iter: 500,
            threads: 1);

        static int Matching(IEnumerable<string> filters, string name) => filters.Count(text => TopicFilter.Parse(text).Matches(name));
    }

    [Fact]
    public void A_group_shares_readings_but_not_references()
    {
        Assert.Equal(["$share/g/in/+", "lab/+"], SubscriptionPlan.Filters([new("in/+", true), new("lab/+", false)], "g"));
        Assert.Contains(
            "every replica needs all of 'in/lab'",
            Assert.Throws<InvalidInputException>(() => SubscriptionPlan.Filters([new("in/+", true), new("in/lab", false)], "g")).Message);
    }

    [Fact]
    public async Task A_chain_of_sensors_is_allowed_but_not_a_ring()
    {
        string chain = $"{Sensor("a", "x/+", "y/{1}")}, {Sensor("b", "y/+", "z/{1}")}";
        using TestHost open = new(chain), closed = new($"{chain}, {Sensor("c", "z/1", "x/1")}");

        Assert.Equal(["x/+", "y/+"], open.Service.Filters);
        Assert.Contains(
            "Sensors:b publishes to 'z/+', which Sensors:c reads; Sensors:c publishes to 'x/1', which Sensors:a reads",
            await closed.RefusalAsync());
    }

    [Fact]
    public async Task Two_sensors_cannot_be_one_Sparkplug_node()
    {
        using var host = new TestHost(
            $"{Sensor("a", "x", "spBv1.0/plant/DDATA/node/a")}, {Sensor("b", "y", "spBv1.0/plant/DDATA/node/b")}");

        Assert.Contains("Sensors:a and Sensors:b", await host.RefusalAsync());
    }

    [Fact]
    public async Task A_Sparkplug_node_dies_when_the_service_stops()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        using Peer peer = await Peer.ConnectAsync(broker.Port, "spBv1.0/#");
        using var host = new TestHost(Sensor("a", "x", "spBv1.0/plant/DDATA/node/a"), "Mqtt:Host=127.0.0.1", $"Mqtt:Port={broker.Port}");
        await host.StartAsync();
        await Eventually.True(() => peer.PayloadsOn("spBv1.0/plant/NBIRTH/node").Length == 1, () => host.Log.Text);

        await host.StopAsync();

        await Eventually.True(() => peer.PayloadsOn("spBv1.0/plant/NDEATH/node").Length == 1);
    }

    private static string Sensor(string name, string readings, string estimates) =>
        $$""" "{{name}}": { "Model": "pipe.json", "Readings": "{{readings}}", "Estimates": "{{estimates}}" }""";
}
