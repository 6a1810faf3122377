using MQTTnet.Formatter;
using MQTTnet.Protocol;
using MQTTnet.Server;
using SoftSensor.Mqtt.Link;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Mqtt.Tests.Link;

[Trait("Category", "Slow")]
public class RecoveryTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Messages_taken_before_a_broker_restart_are_each_handled_once(bool sessionSurvives)
    {
        string[] configuration = [Mosquitto.Roomy, $"persistence {(sessionSurvives ? "true" : "false")}"];
        using Mosquitto broker = await Mosquitto.StartAsync(configuration);
        MqttSettings settings = EchoLink.Settings(broker.Port);
        await (await EchoLink.StartAsync(settings)).DisposeAsync();
        using (Peer peer = await Peer.ConnectAsync(broker.Port))
        {
            await peer.PublishAllAsync("in", Peer.Numbered(200));
        }

        // The session's backlog comes ahead of the answer to the subscription, so all of it is queued when the first is held.
        using var release = new ManualResetEventSlim();
        int handled = 0;
        await using var echo = new EchoLink(settings, () =>
        {
            Interlocked.Increment(ref handled);
            release.Wait();
        });
        await Eventually.True(() => handled > 0);
        await broker.StopAsync();
        await broker.RunAsync(configuration);
        release.Set();

        await echo.Counts(LinkCount.Published, 200);
        await echo.Is(LinkState.Subscribed);
        using Peer after = await Peer.ConnectAsync(broker.Port, "out");
        await after.PublishAsync("in", "last");
        await after.HasReceived("last");
        Assert.Equal(201, handled);
        Assert.Equal(sessionSurvives ? 200 : 0, echo.Link.Counters[LinkCount.Redelivered]);
    }

    [Fact]
    public async Task A_frozen_broker_is_noticed_and_returned_to()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        await using EchoLink echo = await EchoLink.StartAsync(EchoLink.Settings(broker.Port) with { KeepAlive = TimeSpan.FromSeconds(2) });

        broker.Running.Signal("STOP");
        await echo.Log.Says("has been silent");
        Assert.Equal(LinkState.Connecting, echo.Link.Status.State);
        broker.Running.Signal("CONT");

        await echo.Is(LinkState.Subscribed);
    }

    [Fact]
    public async Task The_status_is_retained_and_goes_offline_on_stopping()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        await using EchoLink echo = await EchoLink.StartAsync(EchoLink.Settings(broker.Port) with { StatusTopic = "status" });
        await echo.Counts(LinkCount.Published, 2);
        using Peer during = await Peer.ConnectAsync(broker.Port, "status");
        await during.HasReceived("online");

        await echo.DisposeAsync();

        using Peer afterwards = await Peer.ConnectAsync(broker.Port, "status");
        await afterwards.HasReceived("offline");
    }

    [Fact]
    public async Task Two_links_with_one_client_id_are_told_so()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        await using EchoLink first = await EchoLink.StartAsync(EchoLink.Settings(broker.Port));
        await using var second = new EchoLink(EchoLink.Settings(broker.Port));

        await first.Log.Says("own Mqtt:ClientId");
    }

    [Fact]
    public async Task A_broker_without_MQTT_5_is_spoken_to_in_3_1_1()
    {
        int port = Ports.Free();
        using MqttServer broker = CreateServer(port);
        broker.ValidatingConnectionAsync += client =>
        {
            client.ReasonCode = client.ProtocolVersion == MqttProtocolVersion.V500 ? MqttConnectReasonCode.UnsupportedProtocolVersion
                : MqttConnectReasonCode.Success;
            return Task.CompletedTask;
        };
        await broker.StartAsync();

        await using EchoLink echo = await EchoLink.StartAsync(EchoLink.Settings(port));
        await using var insistent = new EchoLink(EchoLink.Settings(port) with { Protocol = MqttProtocolVersion.V500 });

        Assert.Contains("MQTT 3.1.1", echo.Link.Status.Detail);
        await insistent.Log.Says("Check Mqtt:Protocol");
    }

    // Mosquitto's access rules never refuse a subscription: they only withhold its messages.
    [Fact]
    public async Task A_refused_subscription_is_reported_and_asked_for_again()
    {
        int port = Ports.Free(), requests = 0;
        using MqttServer broker = CreateServer(port);
        broker.InterceptingSubscriptionAsync += request =>
        {
            if (Interlocked.Increment(ref requests) == 1)
            {
                request.ProcessSubscription = false;
                request.Response.ReasonCode = MqttSubscribeReasonCode.NotAuthorized;
            }

            return Task.CompletedTask;
        };
        await broker.StartAsync();

        await using var echo = new EchoLink(EchoLink.Settings(port));

        await echo.Log.Says("refused the subscription to 'in' (NotAuthorized)");
        await echo.Is(LinkState.Subscribed);
        Assert.Equal(0, echo.Link.Counters[LinkCount.Reconnects]);
    }

    [Fact]
    public async Task A_broker_that_hangs_up_on_every_publication_does_not_grow_the_outbox()
    {
        int port = Ports.Free();
        using MqttServer broker = CreateServer(port);
        broker.InterceptingPublishAsync += publication =>
        {
            publication.CloseConnection = true;
            return Task.CompletedTask;
        };
        await broker.StartAsync();

        await using var echo = new EchoLink(EchoLink.Settings(port) with { StatusTopic = "status" });

        await echo.Counts(LinkCount.Reconnects, 5);
        Assert.InRange(echo.Link.Outbox.Added, 1, 2);
    }

    [Fact]
    public void Waits_double_with_jitter_up_to_their_limit()
    {
        var backoff = new Backoff(TimeSpan.FromSeconds(5), new Random(1));

        double[] waits = [.. Enumerable.Range(0, 1000).Select(_ => backoff.Next().TotalSeconds)];
        backoff.Reset();

        Assert.All(waits[..6].Index(), wait => Assert.InRange(wait.Item, 0.05 * (1 << wait.Index), 0.1 * (1 << wait.Index)));
        Assert.InRange(waits[6..].Min(), 2.5, 2.6);
        Assert.InRange(waits[6..].Max(), 4.9, 5);
        Assert.InRange(backoff.Next().TotalSeconds, 0.05, 0.1);
    }

    private static MqttServer CreateServer(int port) => new MqttServerFactory().CreateMqttServer(new MqttServerOptionsBuilder()
        .WithDefaultEndpoint()
        .WithDefaultEndpointPort(port)
        .WithDefaultEndpointBoundIPAddress(System.Net.IPAddress.Loopback)
        .WithDefaultEndpointBoundIPV6Address(System.Net.IPAddress.None)
        .Build());
}
