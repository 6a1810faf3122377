using Microsoft.Extensions.Logging.Abstractions;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Link.Wire;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Mqtt.Link;

/// <summary>
/// Takes a message on the client's thread. The payload is valid only during the call, which must be quick and must not throw.
/// </summary>
internal delegate void MessageReceiver(in InboundMessage message);

/// <summary>A client for tools that publish readings and listen to estimates. It reconnects, but keeps no session.</summary>
internal sealed class BrokerClient : ILinkHandler, IAsyncDisposable
{
    private readonly CancellationTokenSource stopping = new();
    private readonly MessageReceiver? receive;
    private readonly Task running;

    private BrokerClient(MqttSettings settings, IReadOnlyList<string> filters, MessageReceiver? receive)
    {
        this.receive = receive;
        Link = new BrokerLink(settings with { ClientId = NewClientId(), StatusTopic = null }, NullLogger.Instance, TimeProvider.System);
        running = Link.RunAsync(filters, this, persistent: false, stopping.Token);
    }

    public BrokerLink Link { get; }

    /// <summary>An id that no service has, so that a tool never throws one off the broker.</summary>
    public static string NewClientId() => $"softsensor-tool{Random.Shared.Next():x8}";

    /// <summary>Connects and subscribes, with the settings' broker and credentials but an id of its own.</summary>
    /// <exception cref="LinkException">The first attempt failed, or a subscription was refused.</exception>
    public static async Task<BrokerClient> ConnectAsync(
        MqttSettings settings, IReadOnlyList<string> filters, MessageReceiver? receive, CancellationToken cancellation)
    {
        var client = new BrokerClient(settings, filters, receive);
        try
        {
            await client.Link.SubscribedAsync(cancellation).ConfigureAwait(false);
            return client;
        }
        catch
        {
            await client.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    void ILinkHandler.Receive(in InboundMessage message, long timestamp) => receive?.Invoke(message);

    /// <summary>Waits for the broker to take what has been published, and disconnects.</summary>
    public async ValueTask DisposeAsync()
    {
        if (!stopping.IsCancellationRequested)
        {
            await stopping.CancelAsync().ConfigureAwait(false);
            await running.ConfigureAwait(false);
            stopping.Dispose();
        }
    }
}
