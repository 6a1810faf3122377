using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Options;
using SoftSensor.Mqtt.Serving;
using SoftSensor.Mqtt.Serving.Pipeline;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Mqtt.Tests.Serving;

/// <summary>A pipeline made from JSON settings, with a clock that the test moves and a record of what it publishes and logs.</summary>
internal sealed class PipelineRig : IMessageSink, ILogger, IDisposable
{
    private readonly List<Published> published = [];
    private readonly List<string> logged = [];

    /// <param name="settings">Members of the sensor's JSON object. Unless they say otherwise it reads "in" and answers on "out".</param>
    public PipelineRig(string settings = "", SensorModel model = null, string stateDirectory = null, bool shared = false, int pastBytes = 0)
    {
        var sensor = (JsonObject)JsonNode.Parse($"{{{settings}}}");
        sensor.TryAdd("Model", "model.json");
        sensor.TryAdd("Readings", "in");
        sensor.TryAdd("Estimates", "out");
        using var json = new MemoryStream(Encoding.UTF8.GetBytes($$$"""{"Sensors":{"engine":{{{sensor}}}}}"""));
        SettingsReader reader = new SettingsReader(new ConfigurationBuilder().AddJsonStream(json).Build(), Path.GetTempPath())
            .Section("Sensors").Section("engine");
        var read = MqttSensorOptions.Read(reader, null);
        reader.RefuseUnknownKeys();
        var context = new SensorContext("engine", this, this, Clock)
        {
            StateDirectory = stateDirectory,
            IsShared = shared,
            StatusTopic = "status",
        };
        Pipeline = new SensorPipeline(read, model ?? new PlaceValueModel(), context) { PastBytes = pastBytes };
        Pipeline.Start();
    }

    public FakeTimeProvider Clock { get; } = new(new DateTimeOffset(2026, 3, 1, 10, 0, 0, 125, TimeSpan.Zero));

    public SensorPipeline Pipeline { get; }

    /// <summary>Turned off where a test counts allocations.</summary>
    public bool Records { get; set; } = true;

    public string Log
    {
        get
        {
            lock (logged)
            {
                return string.Join('\n', logged);
            }
        }
    }

    public Published[] Send(string payload) => Send("in", payload);

    public Published[] Send(string topic, string payload, bool retained = false) => Send(topic, Encoding.UTF8.GetBytes(payload), retained);

    public Published[] Send(string topic, byte[] payload, bool retained = false, bool oversized = false) =>
        During(
            () => Pipeline.Process(new InboundMessage(topic, payload, Clock.GetUtcNow()) { Retained = retained, Oversized = oversized }));

    public Published One(string payload) => One("in", payload);

    public Published One(string topic, string payload) => Assert.Single(Send(topic, payload));

    public Published[] Wait(double seconds)
    {
        Clock.Advance(TimeSpan.FromSeconds(seconds));
        return During(() => Pipeline.Tick());
    }

    public Published[] During(Action action)
    {
        published.Clear();
        action();
        return [.. published];
    }

    /// <summary>The bytes allocated in serving a message many times, once buffers have grown to fit it.</summary>
    public long AllocatedBy(string topic, byte[] payload)
    {
        Records = false;
        DateTimeOffset now = Clock.GetUtcNow();
        long bytes = Allocations.During(() => Pipeline.Process(new InboundMessage(topic, payload, now)));
        Records = true;
        return bytes;
    }

    public void Dispose() => Pipeline.Dispose();

    void IMessageSink.Publish(string topic, ReadOnlySpan<byte> payload, Delivery delivery)
    {
        if (Records)
        {
            published.Add(new Published(topic, payload.ToArray(), delivery));
        }
    }

    IDisposable ILogger.BeginScope<TState>(TState state) => null;

    bool ILogger.IsEnabled(LogLevel logLevel) => true;

    void ILogger.Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception exception, Func<TState, Exception, string> formatter)
    {
        lock (logged)
        {
            logged.Add(formatter(state, exception));
        }
    }
}

internal sealed record Published(string Topic, byte[] Payload, Delivery Delivery)
{
    private static readonly UTF8Encoding Strict = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    public string Text => Strict.GetString(Payload);

    public JsonElement Json => JsonElement.Parse(Text);

    /// <summary>The NOx if there is one, the quality unless it is good, and the flags: "1002", or "bad unreadable".</summary>
    public string Summary => string.Join(
        ' ', new[] { Raw("NOx"), Json.GetProperty("quality").GetString() }.Where(part => part is not (null or "good"))
            .Concat(Json.GetProperty("flags").EnumerateArray().Select(flag => flag.GetString())));

    public double this[string name] => Json.GetProperty(name).GetDouble();

    public string Raw(string name) => Json.TryGetProperty(name, out JsonElement value) ? value.GetRawText() : null;
}
