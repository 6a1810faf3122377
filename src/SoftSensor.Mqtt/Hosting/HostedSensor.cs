using SoftSensor.Mqtt.Link;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Options;
using SoftSensor.Mqtt.Serving;
using SoftSensor.Mqtt.Serving.Pipeline;
using SoftSensor.Mqtt.Serving.Sparkplug;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Mqtt.Hosting;

/// <summary>A sensor's pipeline, with what the service keeps for it: its model file, its log and its last will.</summary>
internal sealed class HostedSensor : IDisposable
{
    private readonly WatchedModel? file;
    private readonly RateLimitedLogger logger;
    private readonly SensorModel first;
    private readonly SessionNumbers sessions;
    private readonly NodeConnection? node;
    private readonly MessageReceiver receiveForNode;
    private WatchedModel.Version? offered;
    private volatile int swaps;
    private volatile int refusedSwaps;
    private volatile int failures;
    private volatile SensorTrouble? modelRefused;
    private volatile SensorTrouble? modelChanged;

    public HostedSensor(MqttSensorOptions settings, WatchedModel? file, RateLimitedLogger logger, SensorContext context)
    {
        this.file = file;
        this.logger = logger;
        offered = file?.Latest;
        first = settings.Model ?? offered!.Model!;
        Pipeline = new SensorPipeline(settings, first, context);
        sessions = new SessionNumbers(context.StatePath("bdseq"));
        node = Pipeline.HasWill ? context.NodeSink as NodeConnection : null;
        receiveForNode = (in message) => Process(message);
    }

    public SensorPipeline Pipeline { get; }

    public int Swaps => swaps;

    public int RefusedSwaps => refusedSwaps;

    /// <summary>Messages on which the pipeline threw, which only a defect can cause.</summary>
    public int Failures => failures;

    /// <summary>What needs a person. Any thread may ask.</summary>
    public IEnumerable<SensorTrouble> Troubles() => Pipeline.Troubles().Concat([modelRefused, modelChanged]).OfType<SensorTrouble>();

    /// <summary>The death of its Sparkplug node, if it has one, for the next connection.</summary>
    public LastWill? NextWill() => Pipeline.HasWill ? Pipeline.NextWill(sessions.Next()) : null;

    public void Connected(CancellationToken cancellation)
    {
        node?.Open(NextWill()!, [.. Pipeline.Subscriptions.Where(wanted => wanted.IsOfNode).Select(wanted => wanted.Filter)], cancellation);
        sessions.Use();
        Pipeline.Connected();
    }

    public void Flush() => node?.Flush();

    /// <summary>Returns whether the message was for this sensor.</summary>
    public bool Process(in InboundMessage message)
    {
        try
        {
            return Pipeline.Process(message);
        }
        catch (Exception error)
        {
            // Left unacknowledged, the message would come back for ever and hold up all behind it.
            Fail(error);
            return true;
        }
    }

    public void Tick(bool mayPublish)
    {
        node?.Tick(receiveForNode);
        logger.Flush(all: false);
        try
        {
            SwapIfChanged();
            Pipeline.SaveWhenDue();
            if (mayPublish)
            {
                Pipeline.Tick();
            }
        }
        catch (Exception error)
        {
            Fail(error);
        }
    }

    public void Disconnected(bool cleanly)
    {
        if (cleanly)
        {
            node?.Retire();
        }

        node?.Dispose();
    }

    public void Dispose()
    {
        node?.Dispose();
        Pipeline.Dispose();
        logger.Flush(all: true);
    }

    private void SwapIfChanged()
    {
        if (file is null || ReferenceEquals(offered, file.Latest))
        {
            return;
        }

        offered = file.Latest;
        string? problem = offered.Model is { } model ? TrySwap(model) : offered.Problem;
        if (problem is not null)
        {
            refusedSwaps++;
            modelRefused =
                new(TroubleCause.ModelRefused, $"Sensor {Pipeline.Name} refused its new model, and serves the old one. {problem}");
            logger.ModelRefused(Pipeline.Name, problem);
            return;
        }

        swaps++;
        modelChanged = ModelChange.OfNames(first, Pipeline.Model) is not { } change ? null : new(
            TroubleCause.ModelChanged,
            $"Sensor {Pipeline.Name} serves a model unlike the one it started with: {change}. If that is meant, restart the service.");
        modelRefused = null;
        if (modelChanged is { } changed)
        {
            logger.ModelChanged(changed.Detail);
        }
        else
        {
            logger.ModelSwapped(Pipeline.Name, file.Path);
        }
    }

    private string? TrySwap(SensorModel model)
    {
        if ((ModelChange.OfUnits(Pipeline.Model, model) ?? ModelChange.OfUnits(first, model)) is { } otherUnit)
        {
            return otherUnit;
        }

        try
        {
            Pipeline.Swap(model);
            return null;
        }
        catch (InvalidInputException error)
        {
            return error.Message;
        }
    }

    private void Fail(Exception error)
    {
        failures++;
        logger.SensorFailed(Pipeline.Name, error);
    }
}
