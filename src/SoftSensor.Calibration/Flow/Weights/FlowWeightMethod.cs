using SoftSensor.Calibration.Flow.Meters;
using SoftSensor.Calibration.Flow.Sections;
using SoftSensor.Flow;
using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Flow.Weights;

/// <summary>The weights whose dot product with the probes' speeds is the bulk speed, at a Reynolds number.</summary>
internal delegate double[] WeightsAt(double reynolds, DevelopedFlows flows);

/// <summary>One method of finding weights, fitted to one meter.</summary>
/// <param name="Over">Integrates the method's reconstruction with a rule.</param>
/// <param name="Fitted">What was fitted, as labelled text.</param>
/// <param name="Warnings">What the method had to give up for these probes.</param>
internal sealed record FlowWeightMethod(Func<Ring[], WeightsAt> Over, KeyValuePair<string, string>[] Fitted, CalibrationWarning[] Warnings)
{
    public static FlowWeightMethod For(Meter meter, SectionSample[] samples) => meter.Method switch
    {
        FlowMethod.BlackBox => BlackBox(PolynomialFit.Of(meter, samples.Select(sample => sample.Speeds))),
        FlowMethod.WallPoints => WallPointMethod.Fit(meter, samples),
        FlowMethod.PriorProfiles => PriorProfileMethod.Fit(meter, samples),
        _ => WallLaw(meter.Points, meter.Noise),
    };

    /// <summary>The default: the developed profile at the flow's own Reynolds number, times a kriged distortion.</summary>
    public static FlowWeightMethod WallLaw(SectionPoint[] probes, ProbeNoise noise)
    {
        KrigingSystem system = DistortionField.Through(probes, DistortionField.For(probes, noise));
        return new FlowWeightMethod(Over, [], []);

        WeightsAt Over(Ring[] rule)
        {
            var rings = new RingWeights(system, rule);
            return (reynolds, flows) =>
            {
                DevelopedFlow flow = flows.At(reynolds);
                return [.. rings.MeanWeightedBy(flow.Profile.At).Zip(probes, (weight, probe) => weight / flow.ScaleAt(probe.R))];
            };
        }
    }

    /// <summary>Kriges the speeds as they are. It cannot know that they fall at the wall, so it reads high.</summary>
    private static FlowWeightMethod BlackBox(PolynomialFit fit) => fit.ToMethod(rule =>
    {
        double[] weights = new RingWeights(fit.System, rule).Mean();
        return (_, _) => weights;
    });
}
