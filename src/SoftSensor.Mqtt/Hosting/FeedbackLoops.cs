using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Serving.Pipeline;

namespace SoftSensor.Mqtt.Hosting;

/// <summary>One sensor may feed another, but no chain of them may lead back to its start.</summary>
internal static class FeedbackLoops
{
    /// <exception cref="InvalidInputException">The sensors would answer their own estimates for ever.</exception>
    public static void Refuse(IReadOnlyList<SensorPipeline> sensors)
    {
        HashSet<SensorPipeline> cleared = [];
        List<SensorPipeline> chain = [];
        foreach (SensorPipeline sensor in sensors)
        {
            Follow(sensor);
        }

        void Follow(SensorPipeline sensor)
        {
            if (chain.IndexOf(sensor) is >= 0 and int start)
            {
                throw Loop([.. chain[start..], sensor]);
            }

            if (!cleared.Contains(sensor))
            {
                chain.Add(sensor);
                foreach (SensorPipeline next in sensors.Where(next => next != sensor && Feed(sensor, next) is not null))
                {
                    Follow(next);
                }

                chain.Remove(sensor);
                cleared.Add(sensor);
            }
        }
    }

    private static string? Feed(SensorPipeline from, SensorPipeline to) =>
        from.Publications.FirstOrDefault(topic => to.Subscriptions.Any(subscription => TopicFilter.Overlap(topic, subscription.Filter)));

    private static InvalidInputException Loop(SensorPipeline[] loop)
    {
        IEnumerable<string> steps =
            loop.Zip(loop[1..], (from, to) => $"Sensors:{from.Name} publishes to '{Feed(from, to)}', which Sensors:{to.Name} reads");
        return new InvalidInputException("The sensors would feed on their own estimates in a loop: "
            + $"{string.Join("; ", steps)}. Change one sensor's Estimates or Readings.");
    }
}
