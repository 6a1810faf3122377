using SoftSensor.Mqtt.Link;
using SoftSensor.Mqtt.Link.Messages;

namespace SoftSensor.Mqtt.Hosting;

/// <summary>
/// Chooses the filters to subscribe to. A broker may send a message once for each filter that it matches, or once in all,
/// so filters that overlap are replaced by one that covers both, and each sensor picks out its own topics.
/// </summary>
internal static class SubscriptionPlan
{
    /// <exception cref="InvalidInputException">A topic would have to reach both one replica and all of them.</exception>
    public static IReadOnlyList<string> Filters(IEnumerable<Subscription> wanted, string? group)
    {
        ILookup<bool, string> byShared = wanted.ToLookup(entry => entry.Shareable && group is not null, entry => entry.Filter);
        List<string> shared = Merge(byShared[true]), unshared = Merge(byShared[false]);
        foreach (string filter in shared)
        {
            if (unshared.Find(other => TopicFilter.Overlap(filter, other)) is { } clash)
            {
                throw new InvalidInputException(
                    $"The setting Mqtt:Group shares '{filter}' among the replicas, "
                        + $"but every replica needs all of '{clash}', and some topics match both. " +
                    "Their readings would be answered more than once. Give references topics of their own.");
            }
        }

        return [.. shared.Select(filter => $"{Subscriptions.SharePrefix}{group}/{filter}"), .. unshared];
    }

    private static List<string> Merge(IEnumerable<string> filters)
    {
        List<string> merged = [];
        foreach (string filter in filters)
        {
            string widest = filter;
            while (merged.Find(other => TopicFilter.Overlap(widest, other)) is { } overlapping)
            {
                merged.Remove(overlapping);
                widest = TopicFilter.Cover(widest, overlapping)!;
            }

            merged.Add(widest);
        }

        return merged;
    }
}
