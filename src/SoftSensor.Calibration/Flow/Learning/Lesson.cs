using SoftSensor.Flow;

namespace SoftSensor.Calibration.Flow;

/// <summary>A sample as the meter saw it.</summary>
/// <param name="Section">Where it came from.</param>
/// <param name="Reading">Its signature, with the true bulk speed as the unit of speed.</param>
/// <param name="ProfileVariance">The relative variance that the meter has even in developed flow.</param>
/// <param name="Lowest">The least of its probes' ratios to developed flow.</param>
/// <param name="Highest">The greatest of them.</param>
internal sealed record Lesson(Section Section, Signature Reading, double ProfileVariance, double Lowest, double Highest)
{
    /// <summary>Measures samples with the very loops that run online.</summary>
    public static IEnumerable<Lesson> Of(IEnumerable<Sample> samples, FlowWeights weights) =>
        samples.GroupBy(sample => sample.Section.Reynolds).SelectMany(flow =>
        {
            var pass = new ReadingPass(new FlowTables(UnitPipe(flow.Key), new ProbeNoise(0), weights), weights);
            return flow.Select(sample =>
            {
                pass.Run(sample.Speeds, out Signature reading);
                double[] ratios = pass.Ratios[..sample.Speeds.Length].ToArray();
                return new Lesson(sample.Section, reading, reading.Node.RelativeVariance, ratios.Min(), ratios.Max());
            });
        });

    /// <summary>The pipe in which a bulk speed of 1 has this Reynolds number.</summary>
    public static Pipe UnitPipe(double reynolds) => new(1, 1 / reynolds);
}
