using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using System.Text;
using MQTTnet.Packets;
using SoftSensor.Mqtt.Link;
using SoftSensor.Mqtt.Tests.Hosting;

namespace SoftSensor.Mqtt.Tests.Link.Embedded;

[Trait("Category", "Slow")]
public class EmbeddedBrokerTests
{
    [Theory]
    [InlineData(0, 50_000, "5")]
    [InlineData(1, 50_000, "5")]
    [InlineData(1, 100, "5")]
    [InlineData(1, 100, "3.1.1")]
    public async Task A_burst_sent_straight_after_starting_comes_back_once_and_in_order(int qos, int queue, string protocol)
    {
        using var host = new TestHost(settings: [$"Mqtt:Qos={qos}", $"Mqtt:MaxQueuedMessages={queue}", $"Mqtt:Protocol={protocol}"]);
        await host.StartAsync();
        using Peer listener = await Peer.ConnectAsync(host.Port, PipeSensor.Estimates);
        await using BrokerClient sender =
            await BrokerClient.ConnectAsync(host.Service.Link.Settings, [], null, TestContext.Current.CancellationToken);

        for (int id = 0; id < 3000; id++)
        {
            sender.Link.Publish(
                PipeSensor.Readings, Encoding.UTF8.GetBytes(PipeSensor.Reading(id)), TestContext.Current.CancellationToken);
        }

        await listener.HasReceived(3000);
        Assert.Equal(Enumerable.Range(0, 3000), listener.Payloads.Select(PipeSensor.IdOf));
        Assert.Equal(0, host.Service.Link.Counters[LinkCount.Reconnects]);
    }

    [Fact]
    public async Task More_bytes_than_the_queue_takes_wait_in_the_broker()
    {
        const int Size = 1 << 19, Count = 2 * Inbox.MaxBytes / Size;
        using var host = new TestHost();
        await host.StartAsync();
        using Peer peer = await Peer.ConnectAsync(host.Port, PipeSensor.Estimates);
        CancellationToken cancellation = TestContext.Current.CancellationToken;
        await using BrokerClient sender = await BrokerClient.ConnectAsync(host.Service.Link.Settings, [], null, cancellation);

        // Holding the gate stalls the service, so that the readings pile up.
        lock (host.Service.Link.Gate)
        {
            for (int id = 0; id < Count; id++)
            {
                sender.Link.Publish(PipeSensor.Readings, Encoding.UTF8.GetBytes(PipeSensor.Reading(id).PadRight(Size)), cancellation);
            }
        }

        await peer.HasReceived(Count);
        Assert.Equal(Enumerable.Range(0, Count), peer.Payloads.Select(PipeSensor.IdOf));
        Assert.Equal(0, host.Service.Link.Counters[LinkCount.Reconnects]);
    }

    [Fact]
    public async Task Readings_acknowledged_before_a_stop_are_answered()
    {
        using var host = new TestHost();
        await host.StartAsync();
        using Peer peer = await Peer.ConnectAsync(host.Port, PipeSensor.Estimates);

        await Task.WhenAll(Enumerable.Range(0, 500).Select(id => peer.PublishAsync(PipeSensor.Readings, PipeSensor.Reading(id))));
        await host.StopAsync();

        Assert.Equal(500, host.Service.Answered);
    }

    [Theory]
    [InlineData("mqttv311")]
    [InlineData("mqttv5")]
    public async Task A_client_without_an_id_is_let_in(string version)
    {
        string program = Installed.Program("mosquitto_sub");
        using var host = new TestHost();
        await host.StartAsync();

        using var subscriber =
            new ChildProcess(program, ["-h", "127.0.0.1", "-p", $"{host.Port}", "-V", version, "-t", "softsensor/+/status", "-C", "1"]);

        await Eventually.True(() => subscriber.Output == "online\n", () => subscriber.Error);
    }

    [Fact]
    public async Task It_listens_on_loopback_alone()
    {
        using var host = new TestHost();
        await host.StartAsync();

        IPEndPoint listening =
            Assert.Single(IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners(), endpoint => endpoint.Port == host.Port);

        Assert.Equal(IPAddress.Loopback, listening.Address);
    }

    [Fact]
    public async Task Given_credentials_it_demands_them()
    {
        using var host = new TestHost(settings: ["Mqtt:Username=plant", "Mqtt:Password=secret"]);
        await host.StartAsync();

        await Assert.ThrowsAsync<UnauthorizedAccessException>(() => Peer.ConnectAsync(host.Port));
        await Assert.ThrowsAsync<UnauthorizedAccessException>(() => Peer.ConnectAsync(host.Port, username: "plant", password: "guess"));
        using Peer peer = await Peer.ConnectAsync(host.Port, "softsensor/+/status", "plant", "secret");

        await peer.HasReceived("online");
        Assert.DoesNotContain("secret", host.Log.Text);
    }

    [Fact]
    public async Task A_port_in_use_is_named()
    {
        using var host = new TestHost();
        using var occupant = new TcpListener(IPAddress.Loopback, host.Port);
        occupant.Start();

        Assert.Contains($"127.0.0.1:{host.Port}: the port is in use. Choose another Mqtt:Port", await host.RefusalAsync());
    }

    [Fact]
    public async Task A_subscriber_is_sent_no_more_than_its_Receive_Maximum()
    {
        using var host = new TestHost();
        await host.StartAsync();
        using var front = new ScriptedBroker(host.Port);
        (int unacknowledged, int most) = (0, 0);
        front.FromBroker = (_, packet) =>
        {
            most = Math.Max(most, packet is MqttPublishPacket ? Interlocked.Increment(ref unacknowledged) : 0);
            return true;
        };
        front.FromClient = (_, packet) => packet is not MqttPubAckPacket || Interlocked.Decrement(ref unacknowledged) >= 0;
        using var release = new ManualResetEventSlim();
        await using EchoLink subscriber = await EchoLink.StartAsync(EchoLink.Settings(front.Port) with { MaxQueuedMessages = 3 });
        subscriber.BeforeEach = release.Wait;
        using Peer peer = await Peer.ConnectAsync(host.Port, "out");

        await peer.PublishAllAsync("in", Peer.Numbered(100));
        release.Set();

        await peer.HasReceived(100);
        Assert.Equal(Peer.Numbered(100), peer.Payloads);
        Assert.Equal(3, most);
    }
}
