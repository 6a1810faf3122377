using System.Text;
using SoftSensor.Mqtt.Link;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Mqtt.Tests.Link;

/// <summary>
/// A link that publishes each payload it receives, up to its first space, to "out", or if it starts with ! to "forbidden".
/// </summary>
internal sealed class EchoLink : ILinkHandler, IAsyncDisposable
{
    private readonly CancellationTokenSource stopping = new();
    private readonly Task running;

    public EchoLink(MqttSettings settings, Action beforeEach = null, params string[] filters)
    {
        BeforeEach = beforeEach;
        Link = new BrokerLink(settings, Log, TimeProvider.System);
        running = Link.RunAsync(filters is [] ? ["in"] : filters, this, persistent: settings.Qos == 1, stopping.Token);
    }

    public RecordedLog Log { get; } = new();

    public BrokerLink Link { get; }

    /// <summary>Runs on the link's thread before each message is answered.</summary>
    public Action BeforeEach { get; set; }

    public static MqttSettings Settings(int port) => new()
    {
        ClientId = "echo",
        Port = port,
        KeepAlive = TimeSpan.FromMinutes(5),
        MaxReconnectDelay = TimeSpan.FromSeconds(0.2),
    };

    public static async Task<EchoLink> StartAsync(MqttSettings settings, params string[] filters)
    {
        var echo = new EchoLink(settings, null, filters);
        await echo.Is(LinkState.Subscribed);
        return echo;
    }

    public Task Is(LinkState state) => Eventually.True(() => Link.Status.State == state, () => Log.Text);

    public Task Counts(LinkCount which, long count) =>
        Eventually.True(() => Link.Counters[which] >= count, () => $"{which} is {Link.Counters[which]}.\n{Log.Text}");

    public void Receive(in InboundMessage message, long timestamp)
    {
        BeforeEach?.Invoke();
        ReadOnlySpan<byte> word = message.Payload.IndexOf((byte)' ') is >= 0 and int space ? message.Payload[..space] : message.Payload;
        string remark = message.Oversized ? " oversized" : message.Retained ? " retained" : null;
        string topic = word.StartsWith("!"u8) ? "forbidden" : "out";
        Link.Outbox.Publish(topic, remark is null ? word : [.. word, .. Encoding.UTF8.GetBytes(remark)], Delivery.Ordinary);
    }

    public async ValueTask DisposeAsync()
    {
        if (!running.IsCompleted)
        {
            await stopping.CancelAsync();
            await running;
            stopping.Dispose();
        }
    }
}
