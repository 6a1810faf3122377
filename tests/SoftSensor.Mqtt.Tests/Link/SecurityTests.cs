using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using MQTTnet.Formatter;
using SoftSensor.Mqtt.Link;
using SoftSensor.Mqtt.Link.Wire;
using SoftSensor.Mqtt.Options;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Mqtt.Tests.Link;

[Trait("Category", "Slow")]
public class SecurityTests
{
    [Theory]
    [InlineData(MqttProtocolVersion.V500)]
    [InlineData(MqttProtocolVersion.V311)]
    public async Task A_wrong_password_is_named_but_not_shown_and_a_corrected_one_is_taken_up(MqttProtocolVersion version)
    {
        using var folder = new TempFolder();
        using (var tool = Process.Start(Installed.Program("mosquitto_passwd"), ["-c", "-b", folder.File("users"), "plant", "right-secret"]))
        {
            await tool.WaitForExitAsync(TestContext.Current.CancellationToken);
        }

        using Mosquitto broker = await Mosquitto.StartAsync("allow_anonymous false", $"password_file {folder.File("users")}");
        string password = "wrong-secret";
        await using var echo =
            new EchoLink(EchoLink.Settings(broker.Port) with { Protocol = version, Username = "plant", Password = () => password });

        await echo.Log.Says("the user name 'plant' or its password is wrong");
        password = "right-secret";

        await echo.Is(LinkState.Subscribed);
        Assert.DoesNotContain("secret", echo.Log.Text + echo.Link.Settings);
    }

    [Fact]
    public async Task TLS_works_with_a_private_authority_and_a_client_certificate()
    {
        using var authority = new Authority("Plant");
        using Mosquitto broker = await StartSecureAsync(authority, authority.Issue("127.0.0.1"), "require_certificate true");
        (string certificate, string key) = authority.Issue("device");

        await using var anonymous = new EchoLink(Trusting(authority.File, broker.Port));
        await anonymous.Log.Says("certificate");
        await AssertEchoes(Trusting(authority.File, broker.Port, certificate, key) with { ClientId = "device" });
    }

    [Fact]
    public async Task A_TLS_link_notices_that_its_broker_has_gone_and_comes_back_with_it()
    {
        using var authority = new Authority("Plant");
        string[] settings = TlsLines(authority, authority.Issue("127.0.0.1"));
        using Mosquitto broker = await Mosquitto.StartAsync(settings);
        await using EchoLink echo = await EchoLink.StartAsync(Trusting(authority.File, broker.Port));

        await broker.StopAsync();
        await echo.Is(LinkState.Connecting);
        await broker.RunAsync(settings);

        await echo.Is(LinkState.Subscribed);
    }

    [Fact]
    public async Task A_TLS_handshake_that_gets_no_answer_can_be_cancelled()
    {
        using var authority = new Authority("Plant");
        using var silent = new TcpListener(IPAddress.Loopback, 0);
        using var stopping = new CancellationTokenSource();
        silent.Start();
        MqttSettings settings = Trusting(authority.File, ((IPEndPoint)silent.LocalEndpoint).Port);
        Task connecting = Task.Run(() => ChannelTransport.Connect(settings, TimeSpan.FromHours(1), stopping.Token), CancellationToken.None);
        using Socket accepted = await silent.AcceptSocketAsync(TestContext.Current.CancellationToken);

        await stopping.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => connecting);
    }

    [Theory]
    [InlineData("Other", "127.0.0.1", 1, "certificate is not trusted: its issuer, 'CN=Plant', is unknown")]
    [InlineData("System", "127.0.0.1", 1, "certificate is not trusted: its issuer, 'CN=Plant', is unknown")]
    [InlineData("Plant", "127.0.0.1", -1, "certificate is not trusted: it has expired")]
    [InlineData("Plant", "elsewhere.test", 1, "certificate is for 'elsewhere.test', and is not trusted for '127.0.0.1'")]
    public async Task An_untrusted_certificate_is_refused_with_its_reason(string trusted, string subject, int daysLeft, string expected)
    {
        using Authority plant = new("Plant"), other = new("Other");
        using Mosquitto broker = await StartSecureAsync(plant, plant.Issue(subject, daysLeft));

        await using var echo =
            new EchoLink(Trusting(trusted switch { "Plant" => plant.File, "Other" => other.File, _ => null }, broker.Port));

        await echo.Log.Says(expected);
        Assert.Equal(LinkState.Connecting, echo.Link.Status.State);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task WebSockets_work_with_and_without_TLS(bool secure)
    {
        using var authority = new Authority("Plant");
        int port = Ports.Free();
        string[] listener = [$"listener {port} 127.0.0.1", "socket_domain ipv4", "protocol websockets"];
        using Mosquitto broker =
            await Mosquitto.StartAsync(secure ? [.. listener, .. TlsLines(authority, authority.Issue("127.0.0.1"))] : listener);

        await AssertEchoes((secure ? Trusting(authority.File, port) : EchoLink.Settings(port)) with { WebSocketPath = "/mqtt" });
    }

    [Fact]
    public async Task A_plain_connection_to_a_TLS_port_gets_a_hint()
    {
        using var authority = new Authority("Plant");
        using Mosquitto broker = await StartSecureAsync(authority, authority.Issue("127.0.0.1"));

        await using var echo = new EchoLink(EchoLink.Settings(broker.Port));

        await echo.Log.Says("expects TLS");
    }

    private static string[] TlsLines(Authority authority, (string Certificate, string Key) server) =>
        [$"cafile {authority.File}", $"certfile {server.Certificate}", $"keyfile {server.Key}"];

    private static Task<Mosquitto> StartSecureAsync(Authority authority, (string, string) server, params string[] more) =>
        Mosquitto.StartAsync([.. TlsLines(authority, server), .. more]);

    private static MqttSettings Trusting(string caFile, int port, string certificate = null, string key = null) =>
        EchoLink.Settings(port) with { Tls = new TlsOptions { CaFile = caFile, CertificateFile = certificate, KeyFile = key } };

    private static async Task AssertEchoes(MqttSettings settings)
    {
        await using EchoLink echo = await EchoLink.StartAsync(settings);
        List<int> lengths = [];
        await using BrokerClient client = await BrokerClient.ConnectAsync(
            settings, ["out"], (in message) => lengths.Add(message.Payload.Length), TestContext.Current.CancellationToken);
        int[] sent = [.. Enumerable.Range(1, 50), 40_000, 1];

        foreach (int length in sent)
        {
            client.Link.Publish("in", new byte[length], TestContext.Current.CancellationToken);
        }

        await Eventually.True(() => lengths.Count == sent.Length, () => echo.Log.Text);
        Assert.Equal(sent, lengths);
    }
}
