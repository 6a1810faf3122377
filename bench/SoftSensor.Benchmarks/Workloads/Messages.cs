using System.Text;
using Microsoft.Extensions.Logging.Abstractions;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Options;
using SoftSensor.Mqtt.Serving;
using SoftSensor.Mqtt.Serving.Pipeline;

namespace SoftSensor.Benchmarks.Workloads;

/// <summary>
/// A sensor's readings as JSON messages from a fleet, and the service's pipeline that decodes, estimates and encodes them.
/// </summary>
internal sealed class Messages : IMessageSink, IDisposable
{
    private readonly SensorPipeline pipeline;
    private readonly byte[][] payloads;
    private readonly string[] topics;
    private int nextTopic;

    public Messages(Workload sensor, int assets = 1)
    {
        var settings = new MqttSensorOptions { Model = sensor.Model, Readings = "plant/+/readings", Estimates = "plant/{1}/estimates" };
        pipeline = new SensorPipeline(
            settings.Read("bench"), sensor.Model, new SensorContext("bench", this, NullLogger.Instance, TimeProvider.System));
        topics = [.. Enumerable.Range(0, assets).Select(asset => $"plant/unit-{asset}/readings")];
        payloads = [.. sensor.Readings.Select((reading, id) => Encoding.UTF8.GetBytes(
            $$"""{"id":{{id}},"ts":"2026-03-01T10:00:00.125Z",{{string.Join(',', sensor.Model.Inputs.Zip(reading, (input, value) => $"\"{input.Name}\":{value:G6}"))}}}"""))];
    }

    public byte[][] Payloads => payloads;

    public long BytesPublished { get; private set; }

    /// <summary>Makes every asset known, and checks that the readings are understood.</summary>
    public Messages Introduce()
    {
        while (pipeline.AssetCount < topics.Length && pipeline.Count(SensorCount.Bad) == 0)
        {
            ProcessEach();
        }

        return pipeline.Count(SensorCount.Bad) == 0
            ? this
            : throw new InvalidOperationException("The pipeline gave bad estimates for sound readings.");
    }

    public void ProcessEach()
    {
        foreach (byte[] payload in payloads)
        {
            pipeline.Process(new InboundMessage(topics[nextTopic], payload, DateTimeOffset.UnixEpoch));
            nextTopic = (nextTopic + 1) % topics.Length;
        }
    }

    public void Publish(string topic, ReadOnlySpan<byte> payload, Delivery delivery) => BytesPublished += payload.Length;

    public void Dispose() => pipeline.Dispose();
}
