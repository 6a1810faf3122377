using MQTTnet.Formatter;
using SoftSensor.Mqtt.Link;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Mqtt.Tests.Link;

[Trait("Category", "Slow")]
public class DeliveryTests
{
    [Theory]
    [InlineData(0, MqttProtocolVersion.V500)]
    [InlineData(1, MqttProtocolVersion.V500)]
    [InlineData(0, MqttProtocolVersion.V311)]
    [InlineData(1, MqttProtocolVersion.V311)]
    public async Task A_burst_comes_back_once_and_in_order(int qos, MqttProtocolVersion version)
    {
        using Mosquitto broker = await Mosquitto.StartAsync(Mosquitto.Roomy);
        await using EchoLink echo = await EchoLink.StartAsync(EchoLink.Settings(broker.Port) with { Qos = qos, Protocol = version });
        using Peer peer = await Peer.ConnectAsync(broker.Port, "out");

        await peer.PublishAllAsync("in", Peer.Numbered(2000), qos);

        await peer.HasReceived(2000);
        Assert.Equal(Peer.Numbered(2000), peer.Payloads);
    }

    [Fact]
    public async Task A_burst_longer_than_the_brokers_default_queue_survives_a_stall()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        using var release = new ManualResetEventSlim();
        await using EchoLink echo = await EchoLink.StartAsync(EchoLink.Settings(broker.Port));
        echo.BeforeEach = release.Wait;
        using Peer peer = await Peer.ConnectAsync(broker.Port, "out");

        await peer.PublishAllAsync("in", Peer.Numbered(3000));
        release.Set();

        await peer.HasReceived(3000);
        Assert.Equal(Peer.Numbered(3000), peer.Payloads);
    }

    [Fact]
    public async Task At_QoS_0_an_overload_drops_the_oldest_and_counts_each()
    {
        using Mosquitto broker = await Mosquitto.StartAsync(Mosquitto.Roomy);
        using var release = new ManualResetEventSlim();
        await using EchoLink echo = await EchoLink.StartAsync(EchoLink.Settings(broker.Port) with { Qos = 0, MaxQueuedMessages = 10 });
        echo.BeforeEach = release.Wait;
        using Peer peer = await Peer.ConnectAsync(broker.Port, "out");

        await peer.PublishAllAsync("in", Peer.Numbered(500));
        release.Set();

        await peer.HasReceived("499");
        Assert.Equal(Peer.Numbered(10, from: 490), peer.Payloads[^10..]);
        Assert.Equal(500, peer.Payloads.Length + echo.Link.Counters[LinkCount.Overflowed]);
        await echo.Log.Says("have been dropped");
    }

    [Theory]
    [InlineData(MqttProtocolVersion.V500)]
    [InlineData(MqttProtocolVersion.V311)]
    public async Task At_QoS_1_an_overload_loses_nothing_even_if_the_broker_sends_without_limit(MqttProtocolVersion version)
    {
        using Mosquitto broker = await Mosquitto.StartAsync(Mosquitto.Roomy, "max_inflight_messages 0");
        using var release = new ManualResetEventSlim();
        await using EchoLink echo =
            await EchoLink.StartAsync(EchoLink.Settings(broker.Port) with { Protocol = version, MaxQueuedMessages = 50 });
        int longest = 0;
        echo.BeforeEach = () =>
        {
            release.Wait();
            longest = Math.Max(longest, echo.Link.Inbox.Count);
        };
        using Peer peer = await Peer.ConnectAsync(broker.Port, "out");

        await peer.PublishAllAsync("in", Peer.Numbered(300));
        release.Set();

        await peer.HasReceived(300);
        Assert.Equal(Peer.Numbered(300), peer.Payloads);
        Assert.InRange(longest, 1, 50);
        Assert.Equal(0, echo.Link.Counters[LinkCount.Overflowed]);
    }

    [Fact]
    public async Task An_oversized_payload_is_marked_and_the_next_is_served()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        await using EchoLink echo = await EchoLink.StartAsync(EchoLink.Settings(broker.Port) with { MaxPayloadBytes = 2000 });
        using Peer peer = await Peer.ConnectAsync(broker.Port, "out");

        await peer.PublishAllAsync("in", ["fits".PadRight(2000), "over".PadRight(2001), "huge".PadRight(3_000_000), "next"]);

        await peer.HasReceived(4);
        Assert.Equal(["fits", "over oversized", "huge oversized", "next"], peer.Payloads);
    }

    [Fact]
    public async Task Only_a_message_kept_from_before_counts_as_retained()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        using Peer peer = await Peer.ConnectAsync(broker.Port, "out");
        await peer.PublishAsync("in", "old", retain: true);

        await using EchoLink echo = await EchoLink.StartAsync(EchoLink.Settings(broker.Port));
        await peer.PublishAsync("in", "live", retain: true);

        await peer.HasReceived(2);
        Assert.Equal(["old retained", "live"], peer.Payloads);
    }

    [Fact]
    public async Task Stopping_finishes_what_was_taken_and_the_session_keeps_the_rest()
    {
        using Mosquitto broker = await Mosquitto.StartAsync(Mosquitto.Roomy);
        MqttSettings settings = EchoLink.Settings(broker.Port);
        using var release = new ManualResetEventSlim();
        using Peer peer = await Peer.ConnectAsync(broker.Port, "out");
        EchoLink first = await EchoLink.StartAsync(settings);
        first.BeforeEach = release.Wait;
        await peer.PublishAllAsync("in", Peer.Numbered(500));

        ValueTask stopped = first.DisposeAsync();
        release.Set();
        await stopped;
        Assert.Equal(first.Link.Counters[LinkCount.Received], first.Link.Counters[LinkCount.Published]);

        await peer.PublishAllAsync("in", Peer.Numbered(500, from: 500));
        await using EchoLink second = await EchoLink.StartAsync(settings);
        await peer.HasReceived("999");
        Assert.Equal(Peer.Numbered(1000), peer.Payloads);
    }

    [Fact]
    public async Task A_filter_left_by_an_earlier_configuration_is_dropped()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        MqttSettings settings = EchoLink.Settings(broker.Port) with { StatusTopic = "status" };
        await (await EchoLink.StartAsync(settings, "in/#")).DisposeAsync();

        await using EchoLink echo = await EchoLink.StartAsync(settings, "in/+");
        using Peer status = await Peer.ConnectAsync(broker.Port, "status");
        await status.HasReceived("online");
        using Peer peer = await Peer.ConnectAsync(broker.Port, "out");
        await peer.PublishAsync("in/a/b", "unwanted");
        await peer.PublishAllAsync("in/a", ["once", "last"]);

        await peer.HasReceived("last");
        Assert.Equal(["once", "last"], peer.Payloads);
    }

    [Fact]
    public async Task A_refused_publication_is_counted_and_holds_up_nothing()
    {
        using var folder = new TempFolder();
        using Mosquitto broker = await Mosquitto.StartAsync($"acl_file {folder.Write("acl", "topic readwrite in\n")}");
        await using EchoLink echo = await EchoLink.StartAsync(EchoLink.Settings(broker.Port));
        using Peer peer = await Peer.ConnectAsync(broker.Port);

        await peer.PublishAllAsync("in", Peer.Numbered(50));

        await echo.Counts(LinkCount.Undelivered, 50);
        Assert.Contains("refused a message to out (NotAuthorized)", echo.Log.Text);
        Assert.True(echo.Link.Outbox.IsBeingRefused);
    }

    [Fact]
    public async Task Passing_a_message_through_the_link_allocates_nothing()
    {
        using Mosquitto broker = await Mosquitto.StartAsync(Mosquitto.Roomy);
        await using EchoLink echo = await EchoLink.StartAsync(EchoLink.Settings(broker.Port));
        var allocated = new List<long>(capacity: 2000);
        echo.BeforeEach = () => allocated.Add(GC.GetAllocatedBytesForCurrentThread());
        using Peer peer = await Peer.ConnectAsync(broker.Port, "out");

        await peer.PublishAllAsync("in", Peer.Numbered(1000));
        await peer.HasReceived(1000);

        // A queue grows now and then, when the machine is busy; a cost for each message would show at every step.
        Assert.InRange(allocated.Zip(allocated.Skip(1)).Count(step => step.Second != step.First), 0, 20);
    }
}
