using Microsoft.Extensions.Diagnostics.HealthChecks;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using SoftSensor.Mqtt.Formats.Sparkplug;
using SoftSensor.Mqtt.Link;
using SoftSensor.Mqtt.Serving.Sparkplug;
using SoftSensor.Mqtt.Tests.Hosting;
using SoftSensor.Mqtt.Tests.Link;

namespace SoftSensor.Mqtt.Tests.Serving.Sparkplug;

/// <summary>The edge node's connection, as Mosquitto sees it.</summary>
public class NodeSessionTests
{
    private const string Birth = "spBv1.0/soft/NBIRTH/n", Data = "spBv1.0/soft/NDATA/n", Death = "spBv1.0/soft/NDEATH/n";

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_node_lives_wholly_on_a_clean_connection_that_holds_its_death(bool oneConnection)
    {
        using Mosquitto real = await Mosquitto.StartAsync();
        using var broker = new ScriptedBroker(real.Port);
        using Peer peer = await Peer.ConnectAsync(real.Port, "spBv1.0/#");
        using TestHost host = Node(broker.Port, $"Mqtt:SingleConnection={oneConnection}");
        await host.StartAsync();
        await Seen(peer, Birth, 1);
        await peer.PublishAsync(PipeSensor.Readings, PipeSensor.Reading(1));
        await Seen(peer, Data, 1);

        // One metric: its name, and a boolean_value of true.
        await peer.PublishAsync("spBv1.0/soft/NCMD/n", "\u0012\u0018\n\u0014Node Control/Rebirth\u0070\u0001");
        await Seen(peer, Birth, 2);
        await host.StopAsync();
        await Seen(peer, Death, 1);

        Assert.Equal(oneConnection ? 1 : 2, broker.Lines.Count);
        ScriptedBroker.Line line = broker.Lines.Last();
        MqttConnectPacket request = line.Request;
        Assert.Equal((true, 0u), (request.CleanSession, request.SessionExpiryInterval));
        Assert.Equal((Death, MqttQualityOfServiceLevel.AtLeastOnce, false), (request.WillTopic, request.WillQoS, request.WillRetain));
        Assert.Contains(
            Assert.IsType<MqttSubscribePacket>(line.Sent.ElementAt(1)).TopicFilters,
            filter => filter is { Topic: "spBv1.0/soft/NCMD/n", QualityOfServiceLevel: MqttQualityOfServiceLevel.AtLeastOnce });
        MqttPublishPacket[] published = [.. line.Sent.OfType<MqttPublishPacket>()];
        Assert.Equal([Birth, Data, Birth, Death], published.Select(message => message.Topic));
        Assert.All(published[..3], message => Assert.Equal((default, false), (message.QualityOfServiceLevel, message.Retain)));
        Assert.Equal(Number(request.WillMessage), Number(System.Buffers.BuffersExtensions.ToArray(published[0].Payload)));
        await Eventually.True(() => line.Sent.Last() is MqttDisconnectPacket);
    }

    [Fact]
    public async Task The_number_goes_on_through_reconnections_and_restarts()
    {
        using var state = new TempFolder();
        using Mosquitto real = await Mosquitto.StartAsync();
        using var broker = new ScriptedBroker(real.Port);
        using Peer peer = await Peer.ConnectAsync(real.Port, Birth);
        for (int start = 0; start < 2; start++)
        {
            using TestHost host = Node(broker.Port, $"StateDirectory={state.Root}");
            await host.StartAsync();
            await Seen(peer, Birth, (2 * start) + 1);
            broker.Lines.Last().HangUp();
            await Seen(peer, Birth, (2 * start) + 2);
        }

        Assert.Equal([0, 1, 2, 3], broker.Lines.Select(line => line.Request).Where(request => request.WillTopic == Death).Select(
            request => Number(request.WillMessage)));
    }

    [Fact]
    public async Task An_old_death_with_the_same_number_is_followed_by_a_birth()
    {
        using Mosquitto real = await Mosquitto.StartAsync();
        using var broker = new ScriptedBroker(real.Port);
        using Peer peer = await Peer.ConnectAsync(real.Port, "spBv1.0/#");
        using TempFolder first = new(), second = new();
        using TestHost old = Node(broker.Port, "Mqtt:ClientId=old", $"StateDirectory={first.Root}");
        await old.StartAsync();
        await Seen(peer, Birth, 1);
        using TestHost host = Node(real.Port, "Mqtt:ClientId=new", $"StateDirectory={second.Root}");
        await host.StartAsync();
        await Seen(peer, Birth, 2);

        broker.Dispose();

        await Seen(peer, Death, 1);
        await Seen(peer, Birth, 3);
    }

    [Fact]
    public void Without_a_place_to_keep_it_the_number_starts_anywhere()
    {
        using var folder = new TempFolder();

        Assert.All(
            new[] { null, Path.Combine(folder.Write("a-file", ""), "s.bdseq") },
            path => Assert.InRange(Enumerable.Range(0, 100).Select(_ => new SessionNumbers(path).Next()).Distinct().Count(), 30, 100));
    }

    [Fact]
    public async Task A_credential_with_one_session_is_explained_and_can_be_served()
    {
        using Mosquitto broker = await Mosquitto.StartAsync("use_username_as_clientid true");
        using (TestHost two = Node(broker.Port, "Mqtt:Username=me"))
        {
            await two.StartAsync();
            await two.Log.Says("set Mqtt:SingleConnection");
        }

        using Peer peer = await Peer.ConnectAsync(broker.Port, "spBv1.0/#", "peer", "");
        using TestHost host = Node(broker.Port, "Mqtt:Username=me", "Mqtt:SingleConnection=true");
        await host.StartAsync();
        await host.HealthBecomes(HealthStatus.Healthy);
        await peer.PublishAsync(PipeSensor.Readings, PipeSensor.Reading(1));

        await Seen(peer, Data, 1);
        Assert.Equal(0, host.Service.Link.Counters[LinkCount.Reconnects]);
    }

    [Fact]
    public async Task A_hang_up_on_the_nodes_message_names_its_topic()
    {
        using Mosquitto real = await Mosquitto.StartAsync();
        using var broker = new ScriptedBroker(real.Port);
        broker.FromClient = (line, packet) => packet is not MqttPublishPacket { Topic: Birth } || line.HangUp();
        using TestHost host = Node(broker.Port);

        await host.StartAsync();

        await host.Log.Says($"Its last message was to '{Birth}'");
    }

    [Fact]
    public async Task Without_QoS_1_the_advice_is_about_the_death()
    {
        using Mosquitto broker = await Mosquitto.StartAsync("max_qos 0");
        using TestHost host = Node(broker.Port, "Mqtt:Qos=0");

        await host.StartAsync();

        await host.Log.Says("QoS 1, which the death of a Sparkplug node needs");
        Assert.DoesNotContain("Set Mqtt:Qos", host.Log.Text);
    }

    private static TestHost Node(int port, params string[] more) =>
        new($$""" "pipe": { "Model": "pipe.json", "Readings": "{{PipeSensor.Readings}}", "Estimates": "{{Data}}" } """,
            ["Mqtt:Host=127.0.0.1", $"Mqtt:Port={port}", .. more]);

    private static int Number(byte[] payload) => (int)new SparkplugPayload(payload).Find("bdSeq"u8);

    private static Task Seen(Peer peer, string topic, int count) =>
        Eventually.True(() => peer.PayloadsOn(topic).Length >= count, () => $"Expected {count} on {topic}.");
}
