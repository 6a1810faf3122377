using System.Diagnostics;
using System.Text;
using Microsoft.Extensions.Logging;
using MQTTnet.Formatter;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Link.Wire;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Mqtt.Link;

/// <summary>Keeps a client connected and subscribed, on a thread of its own, for as long as it is wanted.</summary>
internal sealed class BrokerLink
{
    public static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(100);

    private const int TicksPerTrim = 600;

    // A connection that ends sooner does not reset the back-off, or two clients with one id would throw each other off at full speed.
    private static readonly TimeSpan Lasting = TimeSpan.FromSeconds(3);

    private static readonly TimeSpan Reminder = TimeSpan.FromMinutes(5);

    private readonly ILogger logger;
    private ILinkHandler? handler;
    private Exchange? exchange;
    private volatile LinkStatus status;
    private long lastTick = Environment.TickCount64;
    private (string? Message, long At) lastLogged;
    private long ticks;
    private long overflowsLogged;
    private int waitingPublishers;
    private bool hasHadSession;
    private uint? sessionSecondsLogged;
    private DottedTopics dottedTopics = new([]);
    private volatile string? warning;
    private volatile string? rewriting;

    public BrokerLink(MqttSettings settings, ILogger logger, TimeProvider clock)
    {
        Settings = settings;
        Clock = clock;
        this.logger = logger;
        Inbox = new Inbox(settings, Counters);
        Outbox = new Outbox(settings, Counters, logger);
        Stalls = new StallWatch(Outbox, settings.AckTimeout);
        status = new LinkStatus(LinkState.Connecting, $"Connecting to {settings.Address}.");
    }

    public MqttSettings Settings { get; }

    public TimeProvider Clock { get; }

    public LinkCounters Counters { get; } = new();

    public Inbox Inbox { get; }

    /// <summary>Where the handler publishes. Other threads use <see cref="Publish"/>.</summary>
    public Outbox Outbox { get; }

    public IReadOnlyList<string> Filters { get; private set; } = [];

    public StallWatch Stalls { get; }

    public LinkStatus Status => status;

    public bool IsSubscribed => status.State == LinkState.Subscribed;

    /// <summary>Why a group that is served is not yet trusted.</summary>
    public string? Warning => warning;

    /// <summary>Why a link that is subscribed needs a person, if it does. Any thread may ask.</summary>
    public string? Trouble => Stalls.Trouble ?? rewriting ?? warning ?? Outbox.Refusal;

    private bool IsPersistent { get; set; }

    /// <summary>The version of MQTT that the last connection spoke.</summary>
    public MqttProtocolVersion Protocol { get; private set; }

    /// <summary>How long ago the link's thread last showed that it is not stuck.</summary>
    public TimeSpan SinceLastTick => TimeSpan.FromMilliseconds(Environment.TickCount64 - Volatile.Read(ref lastTick));

    /// <summary>Guards the queues and the connection's output.</summary>
    public object Gate { get; } = new();

    /// <summary>Serves the handler until told to stop. The task ends when the messages taken by then are finished.</summary>
    public Task RunAsync(IReadOnlyList<string> filters, ILinkHandler served, bool persistent, CancellationToken stopping)
    {
        (Filters, handler, IsPersistent, dottedTopics) = (filters, served, persistent, new DottedTopics(filters));
        const TaskCreationOptions OwnThread = TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously;
        return Task.Factory.StartNew(() => Run(stopping), CancellationToken.None, OwnThread, TaskScheduler.Default);
    }

    /// <summary>Waits for the outcome of the first attempt, for a tool that should not wait for a broker as the service does.</summary>
    /// <exception cref="LinkException">The attempt failed, or a subscription was refused.</exception>
    public async Task SubscribedAsync(CancellationToken cancellation)
    {
        LinkStatus now;
        while ((now = status) is { State: LinkState.Connecting, Failure: null })
        {
            await Task.Delay(5, cancellation).ConfigureAwait(false);
        }

        if (now.State != LinkState.Subscribed)
        {
            throw new LinkException(now.Detail, now.Failure);
        }
    }

    /// <summary>Publishes from any thread but the link's own, and blocks while the broker is behind or away.</summary>
    /// <param name="topic">The message's topic.</param>
    /// <param name="payload">It is copied.</param>
    /// <param name="cancellation">Ends the wait.</param>
    /// <param name="more">Whether another message follows at once, so that both can share a write.</param>
    public void Publish(string topic, ReadOnlySpan<byte> payload, CancellationToken cancellation, bool more = false)
    {
        lock (Gate)
        {
            Outbox.Publish(topic, payload, Delivery.Ordinary);
            if (!more || Outbox.IsBackedUp)
            {
                exchange?.TryFlush();
            }

            while (Outbox.IsBackedUp && Status.State != LinkState.Stopped)
            {
                cancellation.ThrowIfCancellationRequested();
                waitingPublishers++;
                Monitor.Wait(Gate, TickInterval);
                waitingPublishers--;
            }
        }
    }

    public void WakePublishers()
    {
        if (waitingPublishers > 0 && !Outbox.IsBackedUp)
        {
            Monitor.PulseAll(Gate);
        }
    }

    public bool TickIfDue(bool mayPublish)
    {
        if (SinceLastTick < TickInterval * 0.9)
        {
            return false;
        }

        Volatile.Write(ref lastTick, Environment.TickCount64);
        handler!.Tick(mayPublish && !Outbox.IsBackedUp);
        if (Counters[LinkCount.Overflowed] > overflowsLogged)
        {
            overflowsLogged = Counters[LinkCount.Overflowed];
            logger.Overflowed(overflowsLogged);
        }

        if (++ticks % TicksPerTrim == 0)
        {
            Inbox.TrimIfEmpty();
            Outbox.TrimIfEmpty();
        }

        return true;
    }

    /// <summary>Takes the topic of a message that was for no sensor, which may be the broker's doing.</summary>
    public void NoteUnmatched(string topic)
    {
        if (rewriting is null && (rewriting = dottedTopics.Explain(topic)) is { } explanation)
        {
            logger.TopicsRewritten(explanation);
        }
    }

    public void ReportSession(Connection connection, bool foundRecord)
    {
        if (IsPersistent && !connection.Resumed && (hasHadSession || foundRecord))
        {
            logger.SessionLost(Settings.ClientId);
        }

        uint asked = (uint)Settings.SessionExpiry.TotalSeconds;
        if (IsPersistent && connection.Limits.SessionSeconds is { } granted && granted < asked && granted != sessionSecondsLogged)
        {
            sessionSecondsLogged = granted;
            logger.SessionShortened(granted, asked);
        }

        (hasHadSession, rewriting) = (true, null);
    }

    public void ReportSubscribed(Connection connection, string? refusal, string? groupWarning)
    {
        if ((warning = groupWarning) is not null)
        {
            logger.GroupUnconfirmed(groupWarning!);
        }
        Protocol = connection.Stream.IsVersion5 ? MqttProtocolVersion.V500 : MqttProtocolVersion.V311;
        string version = connection.Stream.IsVersion5 ? "5" : "3.1.1";
        if (refusal is null)
        {
            status = new LinkStatus(LinkState.Subscribed, $"Subscribed at {Settings.Address} over MQTT {version}.");
            logger.Subscribed(Settings.Address, version, Settings.ClientId, Filters);
        }
        else
        {
            status = new LinkStatus(LinkState.Refused, refusal);
            logger.SubscriptionRefused(refusal);
        }
    }

    private LastWill? StatusWill() => Settings.StatusTopic is not { } topic ? null
        : new LastWill(topic, Encoding.UTF8.GetBytes(LinkStatus.Offline)) { Qos = Settings.Qos, Retained = true, IsStatus = true };

    private void Run(CancellationToken stopping)
    {
        var backoff = new Backoff(Settings.MaxReconnectDelay, Random.Shared);
        int connections = 0, briefConnections = 0;
        do
        {
            long? connectedAt = null;
            try
            {
                var handshake = new Handshake(Settings) { Persistent = IsPersistent, Will = handler!.NextWill() ?? StatusWill() };
                using Connection connection = handshake.Connect(stopping);
                connectedAt = Stopwatch.GetTimestamp();
                if (connections++ > 0)
                {
                    Counters.Add(LinkCount.Reconnects);
                }

                Serve(connection, stopping);
            }
            catch (OperationCanceledException) when (stopping.IsCancellationRequested)
            {
                break;
            }
            catch (Exception error)
            {
                bool lasted = connectedAt is { } start && Stopwatch.GetElapsedTime(start) > Lasting;
                bool overMessage = connectedAt is not null && IsOverMessage(error);
                briefConnections = connectedAt is null ? 0 : briefConnections + 1;
                if (lasted || overMessage)
                {
                    backoff.Reset();
                    briefConnections = 0;
                }

                ReportFailure(error, wasConnected: connectedAt is not null, keepsHappening: briefConnections >= 2);
                Pause(backoff.Next(), stopping);
            }
        }
        while (!stopping.IsCancellationRequested);

        status = new LinkStatus(LinkState.Stopped, "Stopped.");
        if (Inbox.Count > 0 || !Outbox.IsEmpty)
        {
            logger.StoppedUnfinished(Inbox.Count, Outbox.Added - Outbox.Finished);
        }
    }

    // The search for a refused message takes several connections, and the others wait for it, so it does not back off.
    private bool IsOverMessage(Exception error)
    {
        lock (Gate)
        {
            return error is LinkException failure && Outbox.EndConnection(failure);
        }
    }

    private void Serve(Connection connection, CancellationToken stopping)
    {
        var current = new Exchange(this, connection, handler!, logger);
        try
        {
            lock (Gate)
            {
                current.Start(stopping);
                exchange = current;
            }

            current.Run(stopping);
            if (!current.HasDrained)
            {
                logger.Refetching();
            }
        }
        finally
        {
            lock (Gate)
            {
                exchange = null;
                status = new LinkStatus(LinkState.Connecting, $"Connecting to {Settings.Address}.");
                handler!.Disconnected(current.HasDrained);
            }
        }
    }

    private void ReportFailure(Exception error, bool wasConnected, bool keepsHappening)
    {
        LinkException failure = error switch
        {
            LinkException { IsTakeOver: true } => new LinkException($"{error.Message} {SharedIdAdvice()}"),
            LinkException { IsHangUp: true } when keepsHappening =>
                new LinkException(
                    $"The broker keeps closing the connection. {SharedIdAdvice()} Otherwise check the broker's log and access rules."),
            LinkException known => known,
            InvalidInputException => new LinkException(error.Message, error) { IsRefusal = true },
            _ => new LinkException($"The link failed: {error.Message}", error),
        };
        status = new LinkStatus(LinkState.Connecting, $"Not connected to {Settings.Address}. {failure.Message}") { Failure = failure };
        if (failure.Message == lastLogged.Message && !wasConnected && Stopwatch.GetElapsedTime(lastLogged.At) < Reminder)
        {
            return;
        }

        lastLogged = (failure.Message, Stopwatch.GetTimestamp());
        if (error is not (LinkException or InvalidInputException))
        {
            logger.LinkFailed(error);
        }
        else if (failure.IsRefusal)
        {
            logger.ConnectionRefused(Settings.Address, failure.Message);
        }
        else if (wasConnected)
        {
            logger.ConnectionLost(Settings.Address, failure.Message);
        }
        else
        {
            logger.CannotConnect(Settings.Address, failure.Message);
        }
    }

    private string SharedIdAdvice() => handler!.HasOwnConnections
        ? "A Sparkplug node has a second connection with the same credentials. If the broker allows them only one session, "
            + "set Mqtt:SingleConnection. Each instance also needs its own Mqtt:ClientId."
        : $"If another client uses the client id '{Settings.ClientId}', give each its own Mqtt:ClientId.";

    private void Pause(TimeSpan wait, CancellationToken stopping)
    {
        long start = Stopwatch.GetTimestamp();
        for (TimeSpan left = wait; left > TimeSpan.Zero; left = wait - Stopwatch.GetElapsedTime(start))
        {
            if (stopping.WaitHandle.WaitOne(left < TickInterval ? left : TickInterval))
            {
                return;
            }
            lock (Gate)
            {
                TickIfDue(mayPublish: true);
            }
        }
    }
}
