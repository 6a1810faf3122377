using SoftSensor.Mqtt.Assets;
using SoftSensor.Mqtt.Estimates;
using SoftSensor.Mqtt.Frames;

namespace SoftSensor.Mqtt.Sensors;

/// <summary>The parts of a pipeline, put together for one list of inputs and outputs.</summary>
internal sealed class SensorParts
{
    private volatile SensorModel model;

    /// <exception cref="InvalidInputException">The settings do not fit the model, each other or a group of replicas.</exception>
    public SensorParts(SensorSettings settings, SensorModel model, SensorContext context)
    {
        this.model = model;
        var plan = new SensorPlan(settings, model);
        var topics = new SensorTopics(plan);
        Assets = new AssetTable(plan, topics.Estimates, context);
        Responder = new Responder(plan, model, new JsonPublisher(model.Outputs, context.Sink), context);
        Joiner = plan.Joins ? new Joiner(plan, Joiner.DefaultMaxAge, Responder, context) : null;
        Intakes = [.. topics.Routes.Select(route => new JsonIntake(route, plan, Assets, Responder, Joiner))];
        Subscriptions = [.. Intakes.SelectMany(intake => intake.Subscriptions)];
        Publications = [topics.Estimates.Filter];
        topics.RefuseLoop("Estimates", topics.Estimates.Filter, Subscriptions.Select(subscription => subscription.Filter));
    }

    /// <summary>May be replaced by a model with the same inputs and outputs.</summary>
    public SensorModel Model
    {
        get => model;
        set => (Responder.Estimator, model) = (value.CreateEstimator(), value);
    }

    public AssetTable Assets { get; }

    public Responder Responder { get; }

    public Joiner? Joiner { get; }

    public IIntake[] Intakes { get; }

    public Subscription[] Subscriptions { get; }

    public string[] Publications { get; }
}
