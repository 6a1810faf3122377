using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Serving;
using SoftSensor.Mqtt.Tests.Serving;

namespace SoftSensor.Mqtt.Tests.Link.Messages;

public class TopicTests
{
    [Theory]
    [InlineData("plant/+/speeds", "plant/{1}/flow", "plant/é 1/speeds", "plant/é 1/flow")]
    [InlineData("+/+/in", "out/{2}/of/{1}-x", "a/{1}/in", "out/{1}/of/a-x")]
    [InlineData("in/+/#", "out/{2}/{1}", "in/a/b/c", "out/b/c/a")]
    [InlineData("in/#", "out/{1}", "in", "out/")]
    [InlineData("in/+/x", "out/{1}/y", "in//x", "out//y")]
    [InlineData("+/in", "{1}/out", "$SYS/in", null)]
    [InlineData("in/+", "out", "in/a/b", null)]
    [InlineData("in/+", "out", "in", null)]
    public void Captures_fill_the_estimates_topic(string readings, string estimates, string topic, string? expected)
    {
        using var rig = new PipelineRig($$""" "Readings": "{{readings}}", "Estimates": "{{estimates}}" """);

        Assert.Equal(expected, rig.Send(topic, "[1,2]").SingleOrDefault()?.Topic);
    }

    [Fact]
    public void A_capture_that_makes_an_invalid_topic_is_counted_and_nothing_is_published()
    {
        using var rig = new PipelineRig(""" "Readings": "a/in/+", "Estimates": "{1}{1}" """);

        Assert.All(["", "$SYS", new string('x', 40_000)], asset => Assert.Empty(rig.Send("a/in/" + asset, "[1,2]")));
        Assert.Equal(3, rig.Pipeline.Count(SensorCount.Unroutable));
    }

    [Fact]
    public void Matching_and_overlap_agree_with_MQTTnet_on_every_short_filter()
    {
        string[] topics = [.. Paths(["a", "b"], 4), "$x", "$x/a"];
        string[] filters = [.. Paths(["a", "b", "+"], 3), .. Paths(["a", "b", "+"], 2).Select(path => path + "/#"), "#", "$x/#"];
        Dictionary<string, HashSet<string>> matches =
            filters.ToDictionary(filter => filter, filter => topics.Where(TopicFilter.Parse(filter).Matches).ToHashSet());

        // MQTTnet does not keep $ topics from wildcards, nor let +/# match one level, as the standard asks.
        Assert.All(filters.Where(filter => !filter.EndsWith("+/#", StringComparison.Ordinal)), filter => Assert.Equal(
            topics.Where(topic =>
                topic[0] != '$' && MQTTnet.MqttTopicFilterComparer.Compare(topic, filter) == MQTTnet.MqttTopicFilterCompareResult.IsMatch),
            matches[filter].Where(topic => topic[0] != '$')));
        Assert.All(filters, first =>
            Assert.All(filters, second => Assert.Equal(matches[first].Overlaps(matches[second]), TopicFilter.Overlap(first, second))));
    }

    private static IEnumerable<string> Paths(string[] levels, int longest) =>
        longest == 0 ? [] : levels.Concat(Paths(levels, longest - 1).SelectMany(path => levels.Select(level => $"{path}/{level}")));
}
