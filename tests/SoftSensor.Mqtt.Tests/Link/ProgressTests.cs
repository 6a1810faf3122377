using System.Buffers;
using System.Text;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using SoftSensor.Mqtt.Hosting;
using SoftSensor.Mqtt.Link;
using SoftSensor.Mqtt.Settings;
using SoftSensor.Mqtt.Tests.Hosting;
using SoftSensor.Mqtt.Tests.Serving.Sparkplug;

namespace SoftSensor.Mqtt.Tests.Link;

/// <summary>Brokers that refuse a message without saying so.</summary>
[Trait("Category", "Slow")]
public class ProgressTests
{
    private static readonly TimeSpan Brief = TimeSpan.FromSeconds(0.3);

    [Fact]
    public async Task With_one_acknowledgement_withheld_health_says_so_and_every_reading_is_answered()
    {
        using Mosquitto real = await Mosquitto.StartAsync();
        using var broker = new ScriptedBroker(real.Port);
        int estimates = 0;
        using var mayEnd = new ManualResetEventSlim();
        broker.FromClient = (_, packet) => packet switch
        {
            MqttPublishPacket { Topic: PipeSensor.Estimates } => Interlocked.Increment(ref estimates) != 5,

            // The link waits for this before it reconnects, so the stall lasts until the test has seen it.
            MqttPingReqPacket => mayEnd.Wait(TimeSpan.FromMinutes(2)),
            _ => true,
        };
        using var host = new TestHost(
            settings: ["Mqtt:Host=127.0.0.1", $"Mqtt:Port={broker.Port}", "Mqtt:Protocol=3.1.1", "Mqtt:AckTimeoutSeconds=0.5"]);
        await host.StartAsync();
        await host.HealthBecomes(HealthStatus.Healthy);
        using Peer peer = await Peer.ConnectAsync(real.Port, PipeSensor.Estimates);

        await peer.PublishAllAsync(PipeSensor.Readings, Enumerable.Range(0, 200).Select(id => PipeSensor.Reading(id)));

        await host.HealthBecomes(HealthStatus.Degraded);
        Assert.Contains($"not acknowledged a message to '{PipeSensor.Estimates}'", SensorHealthCheck.Check(host.Service).Description);
        mayEnd.Set();
        await Eventually.True(() => peer.Payloads.Select(PipeSensor.IdOf).Distinct().Count() == 200, () => host.Log.Text);
        await host.HealthBecomes(HealthStatus.Healthy);
        Assert.Equal(200, host.Service.Answered);
        Assert.Contains("did not acknowledge a message", host.Log.Text);
    }

    [Theory]
    [InlineData(MqttProtocolVersion.V500, "hang up", "it ends the connection each time")]
    [InlineData(MqttProtocolVersion.V311, "hang up", "it ends the connection each time")]
    [InlineData(MqttProtocolVersion.V500, "disconnect", "it ends the connection each time")]
    [InlineData(MqttProtocolVersion.V311, "ignore", "it never acknowledges it")]
    public async Task A_forbidden_topic_is_named_and_holds_up_no_other(MqttProtocolVersion version, string manner, string reason)
    {
        using Mosquitto real = await Mosquitto.StartAsync();
        using var broker = new ScriptedBroker(real.Port);
        broker.FromClient = (line, packet) => packet is not MqttPublishPacket { Topic: "forbidden" } || manner switch
        {
            "hang up" => line.HangUp(),
            "disconnect" => line.Answer(new MqttDisconnectPacket { ReasonCode = MqttDisconnectReasonCode.NotAuthorized }) || line.HangUp(),
            _ => false,
        };
        await using EchoLink echo = await EchoLink.StartAsync(
            EchoLink.Settings(broker.Port) with { Protocol = version, AckTimeout = manner == "ignore" ? Brief : TimeSpan.FromMinutes(5) });
        using Peer peer = await Peer.ConnectAsync(real.Port, "out");

        await peer.PublishAllAsync("in", Peer.Numbered(100).SelectMany(number => new[] { number, "!" + number }));

        await echo.Counts(LinkCount.Undelivered, 100);
        await Eventually.True(() => peer.Payloads.Distinct().Count() == 100, () => echo.Log.Text);
        Assert.Equal(100, echo.Link.Counters[LinkCount.Undelivered]);
        Assert.InRange(echo.Link.Counters[LinkCount.Reconnects], 3, 12);
        Assert.Contains($"refused a message to forbidden ({reason})", echo.Log.Text);
        Assert.Contains("'forbidden'", echo.Link.Trouble);
    }

    [Fact]
    public async Task One_refused_message_does_not_bar_its_topic()
    {
        using Mosquitto real = await Mosquitto.StartAsync();
        using var broker = new ScriptedBroker(real.Port);
        broker.FromClient = (line, packet) =>
            packet is not MqttPublishPacket message || Encoding.UTF8.GetString(message.Payload.ToArray()) != "7" || line.HangUp();
        await using EchoLink echo = await EchoLink.StartAsync(EchoLink.Settings(broker.Port));
        using Peer peer = await Peer.ConnectAsync(real.Port, "out");

        await peer.PublishAllAsync("in", Peer.Numbered(30));

        await peer.HasReceived("29");
        Assert.Equal(Peer.Numbered(30).Except(["7"]), peer.Payloads.Distinct());
        Assert.Equal(1, echo.Link.Counters[LinkCount.Undelivered]);
    }

    [Fact]
    public async Task A_broker_that_drops_connections_for_other_reasons_costs_no_message()
    {
        using Mosquitto real = await Mosquitto.StartAsync();
        using var broker = new ScriptedBroker(real.Port);
        await using EchoLink echo = await EchoLink.StartAsync(EchoLink.Settings(broker.Port) with { Protocol = MqttProtocolVersion.V500 });
        using Peer peer = await Peer.ConnectAsync(real.Port, "out");
        broker.FromClient = (line, packet) => packet is MqttConnectPacket || broker.Lines.Count > 8 || line.HangUp();

        await peer.PublishAllAsync("in", Peer.Numbered(10));

        await peer.HasReceived("9");
        Assert.Equal(Peer.Numbered(10), peer.Payloads);
    }

    [Fact]
    public async Task A_rate_limit_delays_messages_and_loses_none()
    {
        var limit = new RateLimit(perSecond: 1);
        Assert.InRange(Enumerable.Range(0, 1000).Count(_ => limit.TryTake()), 1, 100);

        using Mosquitto broker = await Mosquitto.StartAsync();
        await using EchoLink echo = await EchoLink.StartAsync(EchoLink.Settings(broker.Port) with { MaxPublishRate = 100 });
        using Peer peer = await Peer.ConnectAsync(broker.Port, "out");
        await peer.PublishAllAsync("in", Peer.Numbered(50));

        await peer.HasReceived(50);
        Assert.Equal(Peer.Numbered(50), peer.Payloads);
    }

    [Fact]
    public async Task A_group_that_aedes_grants_and_never_serves_is_unhealthy()
    {
        int port = Ports.Free();
        using var aedes = new NodePeer("aedes-broker.mjs", $"{port}");
        Assert.Equal("listening", aedes.Ask(""));
        using var host = new TestHost(settings: ["Mqtt:Host=127.0.0.1", $"Mqtt:Port={port}", "Mqtt:Group=g"]);

        await host.StartAsync();

        await host.Log.Says("Nothing has come through a shared subscription");
        Assert.Equal(HealthStatus.Unhealthy, SensorHealthCheck.Check(host.Service).Status);
        Assert.DoesNotContain("and subscribed to", host.Log.Text);
    }

    [Theory]
    [InlineData(MqttProtocolVersion.V500)]
    [InlineData(MqttProtocolVersion.V311)]
    public async Task A_group_is_proven_by_its_probe_or_where_that_is_forbidden_by_a_reading(MqttProtocolVersion version)
    {
        using var folder = new TempFolder();
        using Mosquitto broker = await Mosquitto.StartAsync(
            $"acl_file {folder.Write("acl", "topic readwrite +\ntopic readwrite $share/#\ntopic readwrite softsensor/echo/#\n")}");
        MqttSettings settings = EchoLink.Settings(broker.Port) with { Protocol = version };
        await using (EchoLink allowed = await EchoLink.StartAsync(settings, "$share/g/in"))
        {
            await Eventually.True(() => allowed.Link.Trouble is null);
            Assert.Equal(0, allowed.Link.Counters[LinkCount.Received]);
        }

        await using var echo = new EchoLink(settings with { ClientId = "other" }, null, "$share/g/in");
        await echo.Log.Says("Nothing has come through a shared subscription");
        Assert.Equal(version == MqttProtocolVersion.V500 ? LinkState.Subscribed : LinkState.Refused, echo.Link.Status.State);
        using Peer peer = await Peer.ConnectAsync(broker.Port);
        await peer.PublishAsync("in", "1");

        await Eventually.True(() => echo.Link is { Status.State: LinkState.Subscribed, Warning: null });
    }

    [Fact]
    public async Task Dots_that_arrive_as_slashes_are_explained()
    {
        using Mosquitto real = await Mosquitto.StartAsync();
        using var broker = new ScriptedBroker(real.Port);
        using var host = new TestHost(
            settings: ["Mqtt:Host=127.0.0.1", $"Mqtt:Port={broker.Port}", "Sensors:pipe:Readings=spBv1.0/plant/DDATA/gw/+"]);
        await host.StartAsync();
        await host.HealthBecomes(HealthStatus.Healthy);

        broker.Lines.Last().Answer(new MqttPublishPacket { Topic = "spBv1/0/plant/DDATA/gw/a" });

        await host.Log.Says("mqtt.sparkplug");
        Assert.Contains("turns dots into slashes", host.Service.Link.Trouble);
    }
}
