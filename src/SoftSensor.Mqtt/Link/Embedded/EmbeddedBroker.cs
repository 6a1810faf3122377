using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using Microsoft.Extensions.Logging;
using MQTTnet.Protocol;
using MQTTnet.Server;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Mqtt.Link.Embedded;

/// <summary>MQTTnet's broker, in this process. It keeps everything in memory.</summary>
internal sealed class EmbeddedBroker : IAsyncDisposable
{
    /// <summary>For each client. It must stay below the 65,535 packet ids.</summary>
    public const int MaxPendingMessages = 60_000;

    private const int BacklogThatPushesBack = 1000;
    private static readonly TimeSpan Recheck = TimeSpan.FromMilliseconds(2);

    private readonly MqttServer server;
    private readonly NamingListener listener;
    private readonly BrokerLink link;
    private readonly MqttSettings settings;
    private readonly ILogger logger;
    private readonly long holdUntil = Environment.TickCount64 + 10_000;
    private MqttSessionStatus? serviceSession;
    private volatile bool closing;
    private volatile bool closed;
    private long dropped;

    private EmbeddedBroker(BrokerLink link, IPAddress address, ILogger logger)
    {
        this.link = link;
        this.logger = logger;
        settings = link.Settings;
        bool v6 = address.AddressFamily == AddressFamily.InterNetworkV6;
        MqttServerOptions options = new MqttServerOptionsBuilder()
            .WithDefaultEndpoint()
            .WithDefaultEndpointPort(settings.Port)
            .WithDefaultEndpointBoundIPAddress(v6 ? IPAddress.None : address)
            .WithDefaultEndpointBoundIPV6Address(v6 ? address : IPAddress.None)
            .WithoutPacketFragmentation()
            .WithPersistentSessions()
            .WithMaxPendingMessagesPerClient(MaxPendingMessages)

            // When MQTTnet drops the oldest instead, it keeps a QoS 1 message in its unacknowledged list for ever.
            .WithPendingMessagesOverflowStrategy(MqttPendingMessagesOverflowStrategy.DropNewMessage)
            .Build();
        listener = new NamingListener(settings);
        server = new MqttServerFactory().CreateMqttServer(options, [listener]);
        server.InterceptingClientEnqueueAsync += DropIfFarBehind;
        server.ValidatingConnectionAsync += Authenticate;
        server.InterceptingPublishAsync += PushBackAsync;
        server.ApplicationMessageEnqueuedOrDroppedAsync += message => CountDrop(message.IsDropped);
    }

    /// <summary>Messages dropped because a client was too far behind.</summary>
    public long Dropped => Interlocked.Read(ref dropped);

    private long ServiceBacklog => (serviceSession?.PendingApplicationMessagesCount ?? 0) + HeldFor(settings.ClientId);

    /// <param name="link">The service's link, whose settings say where to listen.</param>
    /// <param name="logger">Told of the address, and of clients in trouble.</param>
    /// <exception cref="InvalidInputException">The address or the port is not to be had.</exception>
    public static async Task<EmbeddedBroker> StartAsync(BrokerLink link, ILogger logger)
    {
        var endpoint = new IPEndPoint(link.Settings.EmbeddedAddress, link.Settings.Port);
        var broker = new EmbeddedBroker(link, endpoint.Address, logger);
        try
        {
            await broker.server.StartAsync().ConfigureAwait(false);
            logger.BrokerStarted(endpoint);
            return broker;
        }
        catch (SocketException error)
        {
            broker.server.Dispose();
            throw new InvalidInputException(
                error.SocketErrorCode == SocketError.AddressAlreadyInUse
                    ? $"The embedded broker cannot listen on {endpoint}: the port is in use. "
                        + "Choose another Mqtt:Port, or if a broker is running there, set Mqtt:Host to use it."
                    : $"The embedded broker cannot listen on {endpoint}: {error.Message}. Check Mqtt:Embedded:Address and Mqtt:Port.",
                error);
        }
    }

    public static string NewClientId() => $"auto-{Guid.NewGuid():N}";

    /// <summary>
    /// Acknowledges no more readings, and lets the service fetch those that have been, since they would die with the broker.
    /// </summary>
    public Task StopTakingAsync()
    {
        closing = true;
        return WaitBrieflyAsync(() => ServiceBacklog == 0);
    }

    public async ValueTask DisposeAsync()
    {
        HashSet<string> connected = [.. (await server.GetClientsAsync().ConfigureAwait(false)).Select(client => client.Id)];
        IList<MqttSessionStatus> sessions = await server.GetSessionsAsync().ConfigureAwait(false);
        MqttSessionStatus[] listeners = [.. sessions.Where(session => connected.Contains(session.Id))];
        await WaitBrieflyAsync(() => listeners.All(session => session.PendingApplicationMessagesCount + HeldFor(session.Id) == 0))
            .ConfigureAwait(false);
        if (listeners.Length > 0)
        {
            // The last message has left its queue, but perhaps not yet its socket.
            await Task.Delay(BrokerLink.TickInterval).ConfigureAwait(false);
        }

        await server.StopAsync().ConfigureAwait(false);
        server.Dispose();
        closed = true;
    }

    private static async Task WaitBrieflyAsync(Func<bool> done)
    {
        for (long end = Environment.TickCount64 + 3000; !done() && Environment.TickCount64 < end;)
        {
            await Task.Delay(Recheck).ConfigureAwait(false);
        }
    }

    private Task Authenticate(ValidatingConnectionEventArgs client)
    {
        if (string.IsNullOrEmpty(client.ClientId))
        {
            client.AssignedClientIdentifier = NewClientId();
        }

        if (settings.Username is not null && !settings.AllowAnonymous && !HasCredentials(client))
        {
            client.ReasonCode = MqttConnectReasonCode.BadUserNameOrPassword;
            logger.ClientRefused(client.RemoteEndPoint);
        }

        return Task.CompletedTask;
    }

    private bool HasCredentials(ValidatingConnectionEventArgs client) =>
        client.UserName == settings.Username
        && settings.Password() is { Length: > 0 } password
        && CryptographicOperations.FixedTimeEquals(client.RawPassword, Encoding.UTF8.GetBytes(password));

    /// <summary>
    /// Holds up a publisher until the service has first subscribed, and at QoS 1 whenever it is behind. MQTTnet reads
    /// nothing more from that client meanwhile, so TCP passes the pressure on.
    /// </summary>
    private async Task PushBackAsync(InterceptingPublishEventArgs publication)
    {
        // The connections of the Sparkplug nodes are the service's too.
        if (publication.ClientId.StartsWith(settings.ClientId, StringComparison.Ordinal)
            && publication.ClientId.AsSpan(settings.ClientId.Length) is [] or ['-', ..])
        {
            return;
        }

        while (serviceSession is null && link.Status.State == LinkState.Connecting && Environment.TickCount64 < holdUntil)
        {
            await Task.Delay(Recheck, publication.CancellationToken).ConfigureAwait(false);
        }

        if (serviceSession is null && link.IsSubscribed)
        {
            serviceSession = await server.GetSessionAsync(settings.ClientId).ConfigureAwait(false);
        }

        while (!closed && publication.ApplicationMessage.QualityOfServiceLevel != MqttQualityOfServiceLevel.AtMostOnce
            && (closing || (settings.Qos == 1 && (ServiceBacklog > BacklogThatPushesBack || link.Inbox.IsHalfFull))))
        {
            await Task.Delay(Recheck, publication.CancellationToken).ConfigureAwait(false);
        }
    }

    private int HeldFor(string clientId) => listener.Windows.TryGetValue(clientId, out SendWindow? window) ? window.Held : 0;

    private Task DropIfFarBehind(InterceptingClientApplicationMessageEnqueueEventArgs message)
    {
        message.AcceptEnqueue = HeldFor(message.ReceiverClientId) < MaxPendingMessages;
        return CountDrop(!message.AcceptEnqueue);
    }

    private Task CountDrop(bool isDropped)
    {
        if (isDropped)
        {
            Interlocked.Increment(ref dropped);
            logger.SlowConsumer(MaxPendingMessages);
        }

        return Task.CompletedTask;
    }
}
