using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Serving.Pipeline;

namespace SoftSensor.Mqtt.Hosting;

/// <summary>One sensor may feed another, but no chain of them may lead back to its start.</summary>
internal static class FeedbackLoops
{
    /// <exception cref="InvalidInputException">The sensors would answer their own estimates for ever.</exception>
    public static void Refuse(IReadOnlyList<SensorPipeline> sensors) => Follow(sensors, chain: [], visited: []);

    private static void Follow(IReadOnlyList<SensorPipeline> sensors, SensorPipeline[] chain, HashSet<SensorPipeline> visited)
    {
        foreach (SensorPipeline next in sensors.Where(next => chain is [] || (next != chain[^1] && Feed(chain[^1], next) is not null)))
        {
            if (Array.IndexOf(chain, next) is >= 0 and int start)
            {
                throw Loop([.. chain[start..], next]);
            }

            if (visited.Add(next))
            {
                Follow(sensors, [.. chain, next], visited);
            }
        }
    }

    private static string? Feed(SensorPipeline from, SensorPipeline to) =>
        from.Stages.Publications.FirstOrDefault(topic => to.Stages.Subscriptions.Any(wanted => TopicFilter.Overlap(topic, wanted.Filter)));

    private static InvalidInputException Loop(SensorPipeline[] loop)
    {
        IEnumerable<string> steps =
            loop.Zip(loop[1..], (from, to) => $"Sensors:{from.Name} publishes to '{Feed(from, to)}', which Sensors:{to.Name} reads");
        return new InvalidInputException("The sensors would feed on their own estimates in a loop: "
            + $"{string.Join("; ", steps)}. Change one sensor's Estimates or Readings.");
    }
}
