using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using SoftSensor.Mqtt.Options;

namespace SoftSensor.Mqtt.Tests.Link;

/// <summary>The log gives the true cause, in the broker's own words where it has any.</summary>
public class ReasonTests
{
    [Theory]
    [InlineData(MqttProtocolVersion.V500, "retain_available false", "keeps no retained messages")]
    [InlineData(MqttProtocolVersion.V311, "retain_available false", "keeps no retained messages")]
    [InlineData(MqttProtocolVersion.V500, "max_qos 0", "Set Mqtt:Qos to 0")]
    [InlineData(MqttProtocolVersion.V311, "max_qos 0", "Set Mqtt:Qos to 0")]
    public async Task A_will_beyond_the_brokers_limits_is_explained(MqttProtocolVersion version, string limit, string expected)
    {
        using Mosquitto broker = await Mosquitto.StartAsync(limit);

        await using var echo = new EchoLink(EchoLink.Settings(broker.Port) with { Protocol = version, StatusTopic = "status" });

        await echo.Log.Says(expected);
        Assert.DoesNotContain("TLS", echo.Log.Text);
    }

    [Fact]
    public async Task Following_the_advice_on_QoS_works()
    {
        using Mosquitto broker = await Mosquitto.StartAsync("max_qos 0");

        await using EchoLink echo = await EchoLink.StartAsync(EchoLink.Settings(broker.Port) with { Qos = 0, StatusTopic = "status" });

        Assert.DoesNotContain("Mqtt:Qos", echo.Log.Text);
    }

    [Theory]
    [InlineData(MqttProtocolVersion.V500)]
    [InlineData(MqttProtocolVersion.V311)]
    public async Task A_forbidden_will_is_not_blamed_on_the_password(MqttProtocolVersion version)
    {
        using Mosquitto real = await Mosquitto.StartAsync();
        using var broker = new ScriptedBroker(real.Port);
        broker.FromClient = (line, packet) => packet is not MqttConnectPacket { WillFlag: true } || line.Answer(new MqttConnAckPacket
        {
            ReasonCode = MqttConnectReasonCode.NotAuthorized,
            ReturnCode = MqttConnectReturnCode.ConnectionRefusedNotAuthorized,
        });

        await using var echo =
            new EchoLink(EchoLink.Settings(broker.Port) with { Protocol = version, StatusTopic = "status", Username = "me" });

        await echo.Log.Says("does not allow a last will on 'status'");
        Assert.DoesNotContain("password", echo.Log.Text);
    }

    [Theory]
    [InlineData("CONNECT", "(UseAnotherServer: \"Why\"; it refers to the server 'other.test')")]
    [InlineData("LOGIN", "Mqtt:PasswordFile (BadUserNameOrPassword: \"Why\")")]
    [InlineData("SUBSCRIBE", "'in' (QuotaExceeded: \"Why\")")]
    [InlineData("PUBLISH", "(PayloadFormatInvalid: \"Why\")")]
    [InlineData("DISCONNECT", "(ServerMoved: \"Why\"; it refers to the server 'other.test')")]
    public async Task The_brokers_own_words_reach_the_log(string occasion, string expected)
    {
        using Mosquitto real = await Mosquitto.StartAsync();
        using var broker = new ScriptedBroker(real.Port);
        broker.FromClient = (line, packet) => Script(packet) is not { } answer || line.Answer(answer);

        await using var echo = new EchoLink(EchoLink.Settings(broker.Port) with { StatusTopic = "status" });

        await echo.Log.Says(expected);

        MqttPacket Script(MqttPacket packet) => (occasion, packet) switch
        {
            ("CONNECT", MqttConnectPacket) =>
                new MqttConnAckPacket
                {
                    ReasonCode = MqttConnectReasonCode.UseAnotherServer,
                    ReasonString = "Why",
                    ServerReference = "other.test"
                },
            ("LOGIN", MqttConnectPacket) =>
                new MqttConnAckPacket { ReasonCode = MqttConnectReasonCode.BadUserNameOrPassword, ReasonString = "Why" },
            ("SUBSCRIBE", MqttSubscribePacket { PacketIdentifier: var id }) =>
                new MqttSubAckPacket { PacketIdentifier = id, ReasonCodes = [MqttSubscribeReasonCode.QuotaExceeded], ReasonString = "Why" },
            ("PUBLISH", MqttPublishPacket { PacketIdentifier: var id }) =>
                new MqttPubAckPacket
                {
                    PacketIdentifier = id,
                    ReasonCode = MqttPubAckReasonCode.PayloadFormatInvalid,
                    ReasonString = "Why"
                },
            ("DISCONNECT", MqttPublishPacket) =>
                new MqttDisconnectPacket
                {
                    ReasonCode = MqttDisconnectReasonCode.ServerMoved,
                    ReasonString = "Why",
                    ServerReference = "other.test"
                },
            _ => null,
        };
    }

    [Theory]
    [InlineData(0)]
    [InlineData(200)]
    public async Task A_shortened_session_is_logged(byte seconds)
    {
        using Mosquitto real = await Mosquitto.StartAsync();
        using var broker = new ScriptedBroker(real.Port);

        // A user property and a Receive Maximum, which hold the byte that names the Session Expiry, come before it.
        byte[] properties = [0x26, 0, 1, (byte)'k', 0, 1, 0x11, 0x21, 0, 0x11, 0x11, 0, 0, 0, seconds];
        broker.FromBroker = (line, packet) => packet is not MqttConnAckPacket || line.Answer([0x20, 18, 0, 0, 15, .. properties]);

        await using EchoLink echo = await EchoLink.StartAsync(EchoLink.Settings(broker.Port));

        Assert.Contains($"keeps the session for {seconds} s, not the 86400 s", echo.Log.Text);
    }

    [Fact]
    public async Task A_lost_session_is_logged_and_a_first_one_is_not()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        await using EchoLink echo = await EchoLink.StartAsync(EchoLink.Settings(broker.Port) with { StatusTopic = "status" });
        Assert.DoesNotContain("session", echo.Log.Text);

        await broker.StopAsync();
        await broker.RunAsync();

        await echo.Log.Says("no longer had the session of echo");
    }

    [Fact]
    public async Task A_password_may_go_without_a_name()
    {
        using Mosquitto real = await Mosquitto.StartAsync();
        using var broker = new ScriptedBroker(real.Port);
        string token = new('t', 300);

        await using EchoLink echo =
            await EchoLink.StartAsync(EchoLink.Settings(broker.Port) with { Password = () => token, StatusTopic = "s" });

        MqttConnectPacket request = broker.Lines.Single().Request;
        Assert.Equal((null, token, "s"), (request.Username, System.Text.Encoding.UTF8.GetString(request.Password), request.WillTopic));
    }

    [Fact]
    public async Task The_protocol_is_named_by_ALPN()
    {
        using var authority = new Authority("Plant");
        (string file, string key) = authority.Issue("127.0.0.1");
        using var pem = X509Certificate2.CreateFromPemFile(file, key);
        using X509Certificate2 certificate = X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null);
        int port = Ports.Free();
        using var listener = new TcpListener(IPAddress.Loopback, port);
        listener.Start();
        var tls = new TlsOptions { CaFile = authority.File, Alpn = "x-amzn-mqtt-ca" };

        await using var echo = new EchoLink(EchoLink.Settings(port) with { Tls = tls });

        using TcpClient client = await listener.AcceptTcpClientAsync(TestContext.Current.CancellationToken);
        await using var stream = new SslStream(client.GetStream());
        await stream.AuthenticateAsServerAsync(
            new() { ServerCertificate = certificate, ApplicationProtocols = [new("h2"), new("x-amzn-mqtt-ca")] },
            TestContext.Current.CancellationToken);
        Assert.Equal("x-amzn-mqtt-ca", stream.NegotiatedApplicationProtocol.ToString());
    }
}
