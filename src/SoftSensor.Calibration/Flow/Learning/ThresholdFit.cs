using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;
using MathNet.Numerics.Statistics;
using SoftSensor.Calibration.Flow.Sections;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Flow.Learning;

/// <summary>Finds how strict the probe check can be before it takes real distortion for a fault.</summary>
internal static class ThresholdFit
{
    /// <summary>The share of the library's readings whose scores count as those of real flows.</summary>
    private const double CoveredShare = 0.998;

    /// <summary>A probe is dropped only this many times beyond them, since a flow that the library lacks may go further.</summary>
    private const double Margin = 1.5;

    /// <summary>A probe is uncertain from this share of the score that drops it, as in the library's most extreme flows.</summary>
    private const double UncertainShare = 0.5;

    /// <summary>Noise alone stays far below the first. Beyond the second even a reversed probe would pass.</summary>
    private const double MinThreshold = 40, MaxThreshold = 500;

    /// <summary>Scores the samples, with noise added, by the whole online check.</summary>
    public static ProbeRules Of(SectionSample[] samples, ProbeNoise noise, Func<DevelopedFlows, FlowWeights> weightsIn)
    {
        var random = new MersenneTwister(1, threadSafe: false);
        double deviation = Math.Max(noise.Relative, ProbeNoise.Ordinary);
        var strictest = new ProbeRules(UncertainShare * MinThreshold, MinThreshold);
        IEnumerable<double> scores = samples.GroupBy(sample => (sample.Section.Reynolds, sample.Flows)).SelectMany(flow =>
        {
            FlowWeights weights = weightsIn(flow.Key.Flows) with { Rules = strictest };
            var tables = new FlowTables(CalibrationSample.UnitPipe(flow.Key.Reynolds), new ProbeNoise(), weights);
            var pass = new ReadingPass(tables, weights);
            var screen = new ProbeScreen(tables, weights, pass);
            return flow.Select(sample =>
            {
                double[] speeds = Array.ConvertAll(sample.Speeds, speed => speed * Normal.Sample(random, 1, deviation));
                pass.Run(speeds, out ProfileFeatures reading);
                screen.Measure(speeds, ref reading);
                return screen.HighestScore;
            });
        });
        double threshold = Math.Clamp(Margin * scores.Quantile(CoveredShare), MinThreshold, MaxThreshold);
        return new ProbeRules(UncertainShare * threshold, threshold);
    }
}
