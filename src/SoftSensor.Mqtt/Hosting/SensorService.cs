using System.Diagnostics.Metrics;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Link;
using SoftSensor.Mqtt.Link.Embedded;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Options;
using SoftSensor.Mqtt.Serving;
using SoftSensor.Mqtt.Serving.Pipeline;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Mqtt.Hosting;

/// <summary>Runs the configured sensors on one link. Creating it checks the whole configuration, and connects to nothing.</summary>
internal sealed class SensorService : IHostedService, ILinkHandler, IDisposable
{
    private readonly MqttSettings mqtt;
    private readonly ILogger unlimitedLogger;
    private readonly RateLimitedLogger logger;
    private readonly Dictionary<string, WatchedModel> models = [];
    private readonly ServiceMetrics metrics;
    private readonly CancellationTokenSource stopping = new();
    private readonly Lazy<Task> stop;
    private Task running = Task.CompletedTask;

    /// <exception cref="InvalidInputException">A model or a setting cannot be used.</exception>
    public SensorService(ServiceSettings settings, ILoggerFactory loggers, IMeterFactory meters, TimeProvider clock)
    {
        mqtt = settings.Mqtt;
        unlimitedLogger = loggers.CreateLogger("SoftSensor.Service");
        logger = new RateLimitedLogger(unlimitedLogger, clock);
        Unmatched = new UnmatchedMessages(clock);
        Link = new BrokerLink(mqtt, logger, clock);
        Sensors = [.. settings.Sensors.Select(sensor => CreateSensor(sensor, settings.StateDirectory, loggers))];
        Pipelines = [.. Sensors.Select(sensor => sensor.Pipeline)];
        FeedbackLoops.Refuse(Pipelines);
        CheckEdgeNodes([.. Pipelines.Where(pipeline => pipeline.Stages.EdgeNode is not null)]);
        IEnumerable<Subscription> wanted = Pipelines.SelectMany(pipeline => pipeline.Stages.Subscriptions);
        Filters = SubscriptionPlan.Filters(wanted.Where(subscription => mqtt.SingleConnection || !subscription.IsOfNode), mqtt.Group);
        metrics = new ServiceMetrics(meters, this);
        stop = new Lazy<Task>(StopOnceAsync);
    }

    public BrokerLink Link { get; }

    /// <summary>Set while the service runs a broker of its own.</summary>
    public EmbeddedBroker? Broker { get; private set; }

    public HostedSensor[] Sensors { get; }

    /// <summary>Other threads may use only the members of a pipeline that say so.</summary>
    public IReadOnlyList<SensorPipeline> Pipelines { get; }

    public IReadOnlyList<string> Filters { get; }

    /// <summary>Settings that are allowed, but probably not meant.</summary>
    public IReadOnlyList<string> Warnings => [.. Pipelines.SelectMany(pipeline => pipeline.Stages.Warnings)];

    /// <summary>Readings answered by all the sensors.</summary>
    public long Answered =>
        Pipelines.Sum(
            pipeline => pipeline.Count(SensorCount.Good) + pipeline.Count(SensorCount.Uncertain) + pipeline.Count(SensorCount.Bad));

    public UnmatchedMessages Unmatched { get; }

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        foreach (string warning in Warnings.Select(LogText.Escape))
        {
            unlimitedLogger.SettingWarning(warning);
        }

        foreach (SensorPipeline pipeline in Pipelines)
        {
            pipeline.Start();
        }

        if (mqtt.IsEmbedded)
        {
            Broker = await EmbeddedBroker.StartAsync(Link, logger).ConfigureAwait(false);
        }

        running = Task.WhenAll(
            Link.RunAsync(Filters, this, persistent: mqtt is { Qos: 1, SingleConnection: false }, stopping.Token),
            Task.Factory.StartNew(WatchModels, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default));
    }

    public Task StopAsync(CancellationToken cancellationToken) => stop.Value.WaitAsync(cancellationToken);

    public void Dispose()
    {
        stop.Value.GetAwaiter().GetResult();
        stopping.Dispose();
    }

    bool ILinkHandler.HasOwnConnections => Sensors.Any(sensor => sensor.Node is not null);

    LastWill? ILinkHandler.NextWill() => mqtt.SingleConnection ? Sensors.Select(one => one.NextWill()).OfType<LastWill>().Single() : null;

    void ILinkHandler.Connected(CancellationToken cancellation) => Array.ForEach(Sensors, sensor => sensor.Connected(cancellation));

    void ILinkHandler.Flush() => Array.ForEach(Sensors, static sensor => sensor.Node?.Flush());

    void ILinkHandler.Receive(in InboundMessage message, long timestamp)
    {
        if (mqtt.IsStatus(message.Topic))
        {
            return;
        }

        bool matched = false;
        foreach (HostedSensor sensor in Sensors)
        {
            matched |= sensor.Process(message);
        }

        if (matched)
        {
            metrics.RecordLatency(timestamp);
            Unmatched.Matched();
        }
        else
        {
            Unmatched.Add(message.Topic);
            Link.NoteUnmatched(message.Topic);
        }
    }

    void ILinkHandler.Tick(bool mayPublish)
    {
        logger.Flush(all: false);
        Unmatched.Tick();
        foreach (HostedSensor sensor in Sensors)
        {
            sensor.Tick(mayPublish);
        }
    }

    void ILinkHandler.Disconnected(bool cleanly) => Array.ForEach(Sensors, sensor => sensor.Node?.Close(cleanly));

    private void CheckEdgeNodes(SensorPipeline[] nodes)
    {
        if (nodes.GroupBy(pipeline => pipeline.Stages.EdgeNode!.WillTopic).FirstOrDefault(node => node.Count() > 1) is { } shared)
        {
            throw new InvalidInputException(
                $"{string.Join(" and ", shared.Select(pipeline => $"Sensors:{pipeline.Name}"))} publish as the same Sparkplug edge node, "
                    + "so each one's birth would cancel the other's. Give each a node of its own in Estimates.");
        }

        if (mqtt.SingleConnection && nodes.Length != 1)
        {
            throw new InvalidInputException("The setting Mqtt:SingleConnection needs exactly one sensor that publishes Sparkplug B.");
        }
    }

    private HostedSensor CreateSensor(MqttSensorOptions sensor, string? stateDirectory, ILoggerFactory loggers)
    {
        WatchedModel? file = null;
        if (sensor.Model is null && !models.TryGetValue(sensor.ModelFile!, out file))
        {
            try
            {
                models[sensor.ModelFile!] = file = new WatchedModel(sensor.ModelFile!);
            }
            catch (InvalidInputException error)
            {
                throw new InvalidInputException($"The setting Sensors:{sensor.Name}:Model cannot be used: {error.Message}", error);
            }
        }

        var log = new RateLimitedLogger(loggers.CreateLogger($"SoftSensor.Sensors.{sensor.Name}"), Link.Clock);
        var context = new SensorContext(sensor.Name, Link.Outbox, log, Link.Clock)
        {
            StateDirectory = stateDirectory,
            IsShared = mqtt.Group is not null,
            StatusTopic = mqtt.StatusTopic,
            NodeSink = mqtt.SingleConnection ? null : new NodeConnection(Link, $"{mqtt.ClientId}-{sensor.Name}", logger),
        };
        return new HostedSensor(new SensorPipeline(sensor, sensor.Model ?? file!.Latest.Model!, context), file, log);
    }

    // Loading a model can take a second, so it happens here and the link's thread only swaps it in.
    private void WatchModels()
    {
        while (!stopping.Token.WaitHandle.WaitOne(WatchedModel.PollInterval))
        {
            foreach (WatchedModel model in models.Values)
            {
                model.Poll();
            }
        }
    }

    private async Task StopOnceAsync()
    {
        bool started = !running.IsCompleted;
        if (Broker is not null)
        {
            await Broker.StopTakingAsync().ConfigureAwait(false);
        }

        await stopping.CancelAsync().ConfigureAwait(false);
        await running.ConfigureAwait(false);
        if (Broker is not null)
        {
            await Broker.DisposeAsync().ConfigureAwait(false);
        }

        foreach (HostedSensor sensor in Sensors)
        {
            sensor.Dispose();
        }

        logger.Flush(all: true);
        if (started)
        {
            logger.Stopped(Answered);
        }
    }
}
