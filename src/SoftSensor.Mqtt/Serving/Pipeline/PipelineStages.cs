using SoftSensor.Mqtt.Formats.Json;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Serving.Assets;
using SoftSensor.Mqtt.Serving.Estimates;
using SoftSensor.Mqtt.Serving.Records;
using SoftSensor.Mqtt.Serving.References;
using SoftSensor.Mqtt.Serving.Sparkplug;
using SoftSensor.Mqtt.Serving.State;

namespace SoftSensor.Mqtt.Serving.Pipeline;

/// <summary>The stages of a pipeline, put together for one list of inputs and outputs.</summary>
internal sealed class PipelineStages
{
    private volatile SensorModel model;

    public PipelineStages(ResolvedSettings plan, SensorStore store, EstimateObservers observers, Recorder? recorder, SensorContext context)
    {
        (model, Fleet) = (plan.Fleet.Model, plan.Fleet);
        var topics = new SensorTopics(plan);
        if (context.IsShared)
        {
            RefuseSharing(plan, topics);
        }

        Assets = new AssetTable(plan, topics.Estimates, context) { Forgotten = store.Forget };
        EdgeNode = topics.SparkplugOutput is { } output ? new EdgeNode(output, plan, Assets, context) : null;
        Assets.Forgotten += asset => EdgeNode?.Forget(asset);
        Assets.Forgotten += asset => context.Past?.Forget(asset.Name);
        Publisher = EdgeNode is null ? new TopicPublisher(plan, context) : null;
        Figures = topics.Periods is not null || plan.AlertsOnLimits ? new FigureReporter(plan, topics, store, context) : null;
        var responder = new Responder(plan, store, EdgeNode ?? (IEstimatePublisher)Publisher!, observers, recorder, Figures, context);
        Joiner = topics.SparkplugInput is not null ? new Joiner(plan, defaultMaxAge: null, responder, context)
            : plan.Joins ? new Joiner(plan, ResolvedSettings.DefaultMaxAge, responder, context)
            : null;
        var space = new DecodingSpace(plan.SignalCount);

        // Our own birth must come before anything else on a connection, and a reading's estimate before what it teaches.
        IIntake?[] intakes =
        [
            EdgeNode,
            .. topics.Routes.Select(IIntake (route) => topics.SparkplugInput is { } source
                ? new SparkplugIntake(source, plan, Assets, Joiner!, context)
                : new ReadingIntake(route, plan, space, Assets, responder, Joiner)),
            topics.References is null ? null : new ReferenceIntake(plan, topics, Assets, store, recorder, context),
        ];
        Intakes = [.. intakes.OfType<IIntake>()];
        Subscriptions = [.. Intakes.SelectMany(intake => intake.Subscriptions)];
        Publications = topics.Publications(Subscriptions);
        Warnings = [.. SettingWarnings.Of(plan, topics, context)];
    }

    /// <summary>May be replaced by one with the same inputs and outputs.</summary>
    public SensorModel Model
    {
        get => model;
        set => model = value;
    }

    /// <summary>That of its first model, whose options and limits hold for the later ones too.</summary>
    public SensorFleet Fleet { get; }

    public AssetTable Assets { get; }

    public EdgeNode? EdgeNode { get; }

    public TopicPublisher? Publisher { get; }

    public FigureReporter? Figures { get; }

    public Joiner? Joiner { get; }

    public IIntake[] Intakes { get; }

    public Subscription[] Subscriptions { get; }

    /// <summary>Filters that cover the estimates and alerts that it publishes.</summary>
    public string[] Publications { get; }

    public string[] Warnings { get; }

    private static void RefuseSharing(ResolvedSettings plan, SensorTopics topics)
    {
        string? reason = topics.SparkplugInput is not null || topics.SparkplugOutput is not null ? "speaks Sparkplug"
            : plan.Joins ? "joins values from several messages"
            : plan.WatchesForFreezes ? "watches for frozen values"
            : plan.Settings.History > 0 ? "remembers readings (History)"
            : plan.Fleet.Model.HasMemory ? "has a model with a memory"
            : plan.Settings.Totals is true ? "keeps Totals"
            : plan.Settings.Periods is not null ? "keeps Periods"
            : plan.AlertsOnLimits ? "sends Alerts on Limits"
            : plan.Settings.ProbeHistory is true ? "learns its installation (ProbeHistory)"
            : plan.Settings.Record is not null ? "keeps a Record"
            : topics.ReferencesAreReadings ? "takes its references from its readings"
            : null;
        if (reason is not null)
        {
            throw new InvalidInputException(
                $"The setting Mqtt:Group cannot be used with the sensor '{plan.Settings.Name}', which {reason} and so needs "
                    + "all of an asset's messages. Remove Mqtt:Group, and give each replica its own assets by topic filter.");
        }
    }
}
