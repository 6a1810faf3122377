using System.Text;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Link.Wire;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Mqtt.Link;

/// <summary>
/// Proves that shared subscriptions work, by sending a message to ourselves through one. A broker without them may take
/// <c>$share/...</c> for an ordinary filter, grant it, and deliver nothing.
/// </summary>
internal sealed class GroupProbe(string[] sharedFilters, MqttSettings settings)
{
    // Also the pause between probes.
    private const long TimeoutMilliseconds = 2000;

    private readonly string topic = settings.ProbeTopic;
    private readonly byte[] topicBytes = Encoding.UTF8.GetBytes(settings.ProbeTopic);
    private readonly TopicFilter[] shared = [.. sharedFilters.Select(filter => TopicFilter.Parse(filter.Split('/', 3)[2]))];
    private long? sentAt;

    public string Filter { get; } = $"{Subscriptions.SharePrefix}{sharedFilters[0].Split('/')[1]}/{settings.ProbeTopic}";

    public bool IsProven { get; private set; }

    /// <summary>Whether the broker turned down <see cref="Filter"/>, so that only a reading can be the proof.</summary>
    public bool IsRefused { get; set; }

    /// <summary>Why the group is not trusted, once the probe has had its time.</summary>
    public string? Warning { get; private set; }

    /// <summary>Looks at a message from the broker. Returns whether it is the probe.</summary>
    public bool Sees(in Publication message)
    {
        bool isProbe = message.Topic.SequenceEqual(topicBytes);
        if (!IsProven && !message.Retained && (isProbe || IsShared(Encoding.UTF8.GetString(message.Topic))))
        {
            (IsProven, Warning) = (true, null);
        }

        return isProbe;
    }

    /// <summary>Sends the probe when it is due.</summary>
    public void Advance(Outbox outbox)
    {
        if (IsProven || Environment.TickCount64 - sentAt < TimeoutMilliseconds)
        {
            return;
        }

        if (sentAt is not null)
        {
            Warning ??= $"Nothing has come through a shared subscription, not even a test message to '{topic}'. If the broker has "
                + "no shared subscriptions, remove Mqtt:Group. Otherwise let the service publish and subscribe to that topic.";
        }

        sentAt = Environment.TickCount64;
        if (!IsRefused)
        {
            outbox.Announce(topic, "probe", Delivery.Ordinary);
        }
    }

    private bool IsShared(string name) => shared.Any(filter => filter.Matches(name));
}
