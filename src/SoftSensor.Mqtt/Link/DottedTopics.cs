using SoftSensor.Mqtt.Link.Messages;

namespace SoftSensor.Mqtt.Link;

/// <summary>Recognises topics whose dots a broker has turned into slashes, as RabbitMQ does on the way through AMQP.</summary>
internal sealed class DottedTopics(IEnumerable<string> filters)
{
    private readonly (string Original, TopicFilter Rewritten)[] dotted =
    [
        .. filters.Where(filter => filter.Contains('.')).Select(filter => (filter, Rewrite(filter))).Where(pair => pair.Item2 is not null)!,
    ];

    /// <summary>What to tell the user, if a topic that is for no sensor would be for one with its dots back.</summary>
    public string? Explain(string topic)
    {
        foreach ((string original, TopicFilter rewritten) in dotted)
        {
            if (rewritten.Matches(topic))
            {
                return $"The broker turns dots into slashes, so messages for '{original}' arrive as '{rewritten.Text}' and are not served. "
                    + "RabbitMQ does: avoid dots in topics, and for Sparkplug set mqtt.sparkplug = true in its configuration.";
            }
        }

        return null;
    }

    // Null if, with its dots as levels, it starts with a word that no filter may.
    private static TopicFilter? Rewrite(string filter) =>
        TopicFilter.TryParse((Subscriptions.IsShared(filter) ? filter.Split('/', 3)[2] : filter).Replace('.', '/'));
}
