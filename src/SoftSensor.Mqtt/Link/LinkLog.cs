using System.Net;
using Microsoft.Extensions.Logging;

namespace SoftSensor.Mqtt.Link;

internal static partial class LinkLog
{
    [LoggerMessage(101, LogLevel.Information, "Connected to {Broker} over MQTT {Version} as {ClientId}, and subscribed to {Filters}.")]
    public static partial void Subscribed(
        this ILogger logger, string broker, string version, string clientId, IReadOnlyList<string> filters);

    [LoggerMessage(102, LogLevel.Warning, "Waiting for {Broker}. {Reason}")]
    public static partial void CannotConnect(this ILogger logger, string broker, string reason);

    [LoggerMessage(103, LogLevel.Error, "Cannot connect to {Broker}, and will keep trying. {Reason}")]
    public static partial void ConnectionRefused(this ILogger logger, string broker, string reason);

    [LoggerMessage(104, LogLevel.Warning, "Lost the connection to {Broker}. {Reason}")]
    public static partial void ConnectionLost(this ILogger logger, string broker, string reason);

    [LoggerMessage(105, LogLevel.Error, "{Reason}")]
    public static partial void SubscriptionRefused(this ILogger logger, string reason);

    [LoggerMessage(106, LogLevel.Warning, "The broker granted only QoS 0 for {Filter}, so readings can be lost.")]
    public static partial void QosLowered(this ILogger logger, string filter);

    [LoggerMessage(107, LogLevel.Information, "Unsubscribed from {Filters}, which an earlier configuration left in the session.")]
    public static partial void StaleFiltersDropped(this ILogger logger, string[] filters);

    [LoggerMessage(
        108, LogLevel.Error, "The broker refused a message to {Topic} ({Reason}), which is lost. Check its access rules and limits.")]
    public static partial void PublicationRefused(this ILogger logger, string topic, string reason);

    [LoggerMessage(
        109, LogLevel.Warning, "Readings arrive faster than they can be served. {Dropped} sent at QoS 0 have been dropped so far.")]
    public static partial void Overflowed(this ILogger logger, long dropped);

    [LoggerMessage(110, LogLevel.Warning, "The broker sent more at QoS 1 than the queue holds. Reconnecting to fetch the rest.")]
    public static partial void Refetching(this ILogger logger);

    [LoggerMessage(111, LogLevel.Warning, "Stopped with {Unserved} messages not served and {Unsent} not sent. "
        + "A broker that keeps the session will deliver QoS 1 readings again.")]
    public static partial void StoppedUnfinished(this ILogger logger, int unserved, long unsent);

    [LoggerMessage(112, LogLevel.Error, "The link failed unexpectedly, and will reconnect.")]
    public static partial void LinkFailed(this ILogger logger, Exception error);

    [LoggerMessage(113, LogLevel.Warning, "The broker no longer had the session of {ClientId}, so readings sent meanwhile are lost.")]
    public static partial void SessionLost(this ILogger logger, string clientId);

    [LoggerMessage(114, LogLevel.Warning,
        "The broker keeps the session for {Granted} s, not the {Asked} s of Mqtt:SessionExpirySeconds. A longer absence loses readings.")]
    public static partial void SessionShortened(this ILogger logger, uint granted, uint asked);

    [LoggerMessage(115, LogLevel.Warning, "{Reason}")]
    public static partial void GroupUnconfirmed(this ILogger logger, string reason);

    [LoggerMessage(116, LogLevel.Error, "{Reason}")]
    public static partial void TopicsRewritten(this ILogger logger, string reason);

    [LoggerMessage(117, LogLevel.Warning, "The broker refused the Sparkplug node's subscription to {Filter} ({Reason}).")]
    public static partial void NodeSubscriptionRefused(this ILogger logger, string filter, string reason);

    [LoggerMessage(121, LogLevel.Information, "The embedded broker is listening on {Endpoint}.")]
    public static partial void BrokerStarted(this ILogger logger, IPEndPoint endpoint);

    [LoggerMessage(122, LogLevel.Warning, "The embedded broker turned away a client at {Endpoint}: wrong user name or password.")]
    public static partial void ClientRefused(this ILogger logger, EndPoint endpoint);

    [LoggerMessage(
        123, LogLevel.Warning, "A client of the embedded broker is {Limit} messages behind, so further messages to it are dropped.")]
    public static partial void SlowConsumer(this ILogger logger, int limit);
}
