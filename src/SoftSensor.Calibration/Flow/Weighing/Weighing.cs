namespace SoftSensor.Calibration.Flow;

/// <summary>The weights whose dot product with the probes' speeds is the bulk speed, at a Reynolds number.</summary>
internal delegate double[] WeightsAt(double reynolds, DevelopedFlows flows);

/// <summary>One method of finding weights, fitted to one meter.</summary>
internal abstract class Weighing
{
    /// <summary>What was fitted, as labelled text.</summary>
    public OrderedDictionary<string, string> Fitted { get; } = [];

    public List<string> Warnings { get; } = [];

    public static Weighing For(Meter meter, Sample[] samples) => meter.Method switch
    {
        FlowMethod.BlackBox => new BlackBoxWeighing(meter, samples),
        FlowMethod.WallPoints => new WallPointWeighing(meter, samples),
        FlowMethod.PriorProfiles => new PriorProfileWeighing(meter, samples),
        _ => new WallLawWeighing(meter.Points, meter.Noise),
    };

    /// <summary>Integrates the method's reconstruction with a rule.</summary>
    public abstract WeightsAt Over(Ring[] rule);
}
