using SoftSensor.Mqtt.Link;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Serving;
using SoftSensor.Mqtt.Serving.Pipeline;
using SoftSensor.Mqtt.Serving.Sparkplug;

namespace SoftSensor.Mqtt.Hosting;

/// <summary>A sensor's pipeline, with what the service keeps for it: its model file, its log and its last will.</summary>
internal sealed class HostedSensor(SensorPipeline pipeline, WatchedModel? file, RateLimitedLogger logger) : IDisposable
{
    private readonly SensorModel first = pipeline.Model;
    private readonly SessionNumbers sessions = new(pipeline.Context.StatePath("bdseq"));
    private WatchedModel.Version? offered = file?.Latest;
    private volatile SensorTrouble? modelRefused, modelChanged;

    public SensorPipeline Pipeline => pipeline;

    /// <summary>The connection of its Sparkplug node, if that has one of its own.</summary>
    public NodeConnection? Node { get; } = pipeline.Stages.EdgeNode is null ? null : pipeline.Context.NodeSink as NodeConnection;

    /// <summary>What needs a person. Any thread may ask.</summary>
    public IEnumerable<SensorTrouble> Troubles() => pipeline.Troubles().Concat([modelRefused, modelChanged]).OfType<SensorTrouble>();

    /// <summary>The death of its Sparkplug node, if it has one, for the next connection.</summary>
    public LastWill? NextWill() => pipeline.Stages.EdgeNode?.NextWill(sessions.Next());

    public void Connected(CancellationToken cancellation)
    {
        IEnumerable<string> filters = pipeline.Stages.Subscriptions.Where(wanted => wanted.IsOfNode).Select(wanted => wanted.Filter);
        Node?.Open(NextWill()!, [.. filters], (in message) => Process(message), cancellation);
        sessions.Use();
        pipeline.Connected();
    }

    /// <summary>Returns whether the message was for this sensor.</summary>
    public bool Process(in InboundMessage message)
    {
        try
        {
            return pipeline.Process(message);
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
        Node?.Tick();
        logger.Flush(all: false);
        try
        {
            SwapIfChanged();
            pipeline.Tick(mayPublish);
        }
        catch (Exception error)
        {
            Fail(error);
        }
    }

    public void Dispose()
    {
        Node?.Dispose();
        pipeline.Dispose();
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
            pipeline.Context.Counts.Add(SensorCount.ModelsRefused);
            modelRefused =
                new(TroubleCause.ModelRefused, $"Sensor {pipeline.Name} refused its new model, and serves the old one. {problem}");
            logger.ModelRefused(pipeline.Name, problem);
            return;
        }

        pipeline.Context.Counts.Add(SensorCount.ModelsSwapped);
        modelChanged = ModelChange.OfNames(first, pipeline.Model) is not { } change ? null : new(
            TroubleCause.ModelChanged,
            $"Sensor {pipeline.Name} serves a model unlike the one it started with: {change}. If that is meant, restart the service.");
        modelRefused = null;
        if (modelChanged is { } changed)
        {
            logger.ModelChanged(changed.Detail);
        }
        else
        {
            logger.ModelSwapped(pipeline.Name, file.Path);
        }
    }

    private string? TrySwap(SensorModel model)
    {
        if ((ModelChange.OfUnits(pipeline.Model, model) ?? ModelChange.OfUnits(first, model)) is { } otherUnit)
        {
            return otherUnit;
        }

        try
        {
            pipeline.Swap(model);
            return null;
        }
        catch (InvalidInputException error)
        {
            return error.Message;
        }
    }

    private void Fail(Exception error)
    {
        pipeline.Context.Counts.Add(SensorCount.Failures);
        logger.SensorFailed(pipeline.Name, error);
    }
}
