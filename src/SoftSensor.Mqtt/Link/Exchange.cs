using System.Diagnostics;
using Microsoft.Extensions.Logging;
using MQTTnet.Protocol;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Link.Wire;

namespace SoftSensor.Mqtt.Link;

/// <summary>The traffic of one connection. One thread reads, hands over and writes in turn, so that no message changes threads.</summary>
internal sealed class Exchange(BrokerLink link, Connection connection, ILinkHandler handler, ILogger logger)
{
    // Limits on one turn. Reading outpaces handling, so that an overload is dropped here, where it is counted.
    private const int MaxReads = 32;
    private const int MaxMessages = 128;
    private static readonly long MaxHandlingTicks = Stopwatch.Frequency / 1000;

    private readonly PacketStream stream = connection.Stream;
    private readonly Inbox inbox = link.Inbox;
    private readonly Outbox outbox = link.Outbox;
    private readonly Subscriptions subscriptions = new(link.Filters, link.Settings, connection, logger);
    private readonly SharedWakeUp wakeUp = new(connection.Stream.WaitPastAcknowledgement, TimeProvider.System);
    private Drain? drain;
    private LinkException? failure;
    private string? refusal;
    private bool finished;
    private bool serving;
    private bool online;
    private bool saidOffline;
    private bool mustReport;

    private bool CanDeliver => serving && !inbox.IsEmpty && !outbox.IsBackedUp;

    private bool IsSettled => inbox.IsSettled && outbox.IsEmpty;

    /// <summary>Whether it ended because the link was told to stop.</summary>
    public bool HasDrained => saidOffline;

    /// <summary>Subscribes, and sends what the last connection left. The caller holds the link's gate.</summary>
    public void Start(CancellationToken stopping)
    {
        inbox.StartConnection(connection.Resumed);
        outbox.StartConnection(connection.Resumed);
        link.Stalls.StartConnection();
        subscriptions.Start(outbox);
        if (subscriptions.AreAnswered)
        {
            OnAnswered(stopping);
        }

        Flush();
    }

    /// <summary>Returns once the link has drained to stop, or must reconnect to fetch what it declined.</summary>
    /// <exception cref="LinkException">The connection has failed.</exception>
    public void Run(CancellationToken stopping)
    {
        for (bool hasSentOne = false; !finished;)
        {
            bool hasInput = (hasSentOne && wakeUp.Wait()) || stream.WaitForInput(CanDeliver ? TimeSpan.Zero : BrokerLink.TickInterval);
            lock (link.Gate)
            {
                long before = outbox.Added;
                Turn(hasInput, stopping);
                hasSentOne = outbox.Finished == before && outbox.Added == before + 1 && outbox.IsWaiting && inbox.IsEmpty && drain is null;
            }
        }
    }

    /// <summary>Flushes for another thread, which holds the gate. A failure is left for the link's own thread to raise.</summary>
    public void TryFlush()
    {
        try
        {
            if (failure is null && !finished)
            {
                Flush();
            }
        }
        catch (LinkException error)
        {
            failure = error;
        }
    }

    private void Turn(bool hasInput, CancellationToken stopping)
    {
        if (failure is not null)
        {
            throw failure;
        }

        if (hasInput)
        {
            Read(stopping);
        }

        long end = Stopwatch.GetTimestamp() + MaxHandlingTicks;
        for (int count = 0; count < MaxMessages && CanDeliver && (count == 0 || Stopwatch.GetTimestamp() < end); count++)
        {
            inbox.DeliverNext(handler, outbox);
        }

        Flush();
        if (link.TickIfDue(mayPublish: serving && drain is null))
        {
            connection.KeepAlive();
            subscriptions.Tick();
            link.Stalls.Tick(connection);
            subscriptions.Probe(outbox);
            mustReport |= subscriptions.Warning != link.Warning || subscriptions.Refusal != refusal;
        }

        ReportIfJudged();

        if (stopping.IsCancellationRequested)
        {
            AdvanceDrain();
        }

        Flush();
        finished = drain is null ? inbox.HasDeclined && inbox.IsSettled : saidOffline && IsSettled;
        link.WakePublishers();
        if (finished)
        {
            stream.Disconnect();
        }
    }

    private void Flush()
    {
        handler.Flush();
        outbox.Send(connection, isSteady: serving && !connection.AwaitsPingResponse);
        inbox.Acknowledge(stream, outbox);
        stream.Flush();
    }

    private void Read(CancellationToken stopping)
    {
        bool more = true;
        for (int reads = 0; reads < MaxReads && more; reads++)
        {
            more = stream.Fill();
            (DateTimeOffset arrived, long timestamp) = (link.Clock.GetUtcNow(), Stopwatch.GetTimestamp());
            while (stream.TryRead(out Packet packet))
            {
                if (packet.Type != MqttControlPacketType.Publish)
                {
                    Handle(packet, stopping);
                }
                else if (Publication.Read(packet, stream.IsVersion5) is var message && !IsOwn(message) && drain is not { IsTaking: false })
                {
                    inbox.Take(message, packet.Truncated, arrived, timestamp);
                }
            }

            more = more && stream.WaitForInput(TimeSpan.Zero);
        }
    }

    // One that came at QoS 1, through a wider filter, goes through the inbox to be acknowledged in its turn.
    private bool IsOwn(in Publication message) => subscriptions.TryHandleOwn(message) && message.Id == 0;

    private void Handle(in Packet packet, CancellationToken stopping)
    {
        switch (packet.Type)
        {
            case MqttControlPacketType.PubAck:
                outbox.Confirm(packet, stream);
                break;
            case MqttControlPacketType.SubAck:
                subscriptions.Handle(packet);
                if (subscriptions.AreAnswered)
                {
                    OnAnswered(stopping);
                }

                break;
            case MqttControlPacketType.UnsubAck:
                break;
            default:
                connection.Handle(packet);
                break;
        }
    }

    private void OnAnswered(CancellationToken stopping)
    {
        if (!serving)
        {
            handler.Connected(stopping);
            serving = true;
            link.ReportSession(connection, subscriptions.FoundRecord);
            if (outbox.MayIsolateMessage)
            {
                // Its response shows that the connection holds until a message is sent alone.
                connection.Ping();
            }
        }

        subscriptions.Probe(outbox);
        mustReport = true;
        ReportIfJudged();
    }

    private void ReportIfJudged()
    {
        if (!mustReport || !subscriptions.AreJudged)
        {
            return;
        }

        (mustReport, refusal) = (false, subscriptions.Refusal);
        if (refusal is null && !online && !saidOffline)
        {
            online = true;
            PublishStatus(LinkStatus.Online);
        }

        link.ReportSubscribed(connection, refusal, subscriptions.Warning);
    }

    private void AdvanceDrain()
    {
        drain ??= new Drain(subscriptions.LeaveGroup());
        drain.Advance(connection, IsSettled, link.Counters[LinkCount.Received]);
        if (!drain.IsTaking && IsSettled && !saidOffline)
        {
            saidOffline = true;
            PublishStatus(LinkStatus.Offline);
            if (connection.Will is { IsStatus: false } death)
            {
                outbox.Publish(death.Topic, death.Payload, Delivery.AtMostOnce);
            }
        }
    }

    private void PublishStatus(string status)
    {
        if (link.Settings.StatusTopic is { } topic)
        {
            outbox.Announce(topic, status);
        }
    }
}
