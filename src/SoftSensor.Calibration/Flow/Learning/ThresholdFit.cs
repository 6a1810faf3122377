using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Flow;

/// <summary>Finds how strict the probe check can be before it takes real distortion for a fault.</summary>
internal static class ThresholdFit
{
    private const double FalseAlarms = 0.002;
    private const double Lowest = 30;
    private const double Highest = 500;

    /// <summary>The lowest threshold at which the whole online check seldom suspects a probe in the samples, with noise added.</summary>
    public static double Of(Sample[] samples, ProbeNoise noise, Func<DevelopedFlows, FlowWeights> weightsIn)
    {
        var random = new MersenneTwister(1, threadSafe: false);
        double deviation = Math.Max(noise.Relative, ProbeNoise.Ordinary);
        Sample[] alarming = Array.ConvertAll(samples, sample => sample with { Speeds = Array.ConvertAll(sample.Speeds, speed => speed * Normal.Sample(random, 1, deviation)) });
        double threshold = Lowest;
        while ((alarming = Alarming(alarming, threshold, weightsIn)).Length > FalseAlarms * samples.Length && threshold < Highest)
        {
            threshold *= 1.2;
        }

        return threshold;
    }

    private static Sample[] Alarming(Sample[] samples, double threshold, Func<DevelopedFlows, FlowWeights> weightsIn) =>
        [.. samples.GroupBy(sample => (sample.Section.Reynolds, sample.Flows)).SelectMany(flow =>
        {
            FlowWeights weights = weightsIn(flow.Key.Flows) with { SuspectThreshold = threshold };
            var tables = new FlowTables(Lesson.UnitPipe(flow.Key.Reynolds), new ProbeNoise(), weights);
            var pass = new ReadingPass(tables, weights);
            var screen = new ProbeScreen(tables, weights, pass);
            return flow.Where(sample =>
            {
                pass.Run(sample.Speeds, out Signature reading);
                return !screen.Measure(sample.Speeds, ref reading) || screen.States.ToArray().Contains(ProbeState.Suspect);
            });
        })];
}
