using System.Numerics.Tensors;
using SoftSensor.Calibration.Flow.Sections;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Flow.Learning;

/// <summary>A section's sample as the meter saw it.</summary>
/// <param name="Source">What the probes read, and where.</param>
/// <param name="Reading">Its features, with the true bulk speed as the unit of speed.</param>
/// <param name="Highest">The greatest of its probes' ratios to developed flow.</param>
internal sealed record CalibrationSample(SectionSample Source, ProfileFeatures Reading, double Highest)
{
    public Section Section => Source.Section;

    /// <summary>Measures samples with the very loops that run online.</summary>
    public static IEnumerable<CalibrationSample> Of(IEnumerable<SectionSample> samples, FlowWeights weights) =>
        samples.GroupBy(sample => sample.Section.Reynolds).SelectMany(flow =>
        {
            ReadingPass pass = PassAt(flow.Key, weights);
            return flow.Select(sample =>
            {
                pass.Run(sample.Speeds, out ProfileFeatures reading);
                return new CalibrationSample(sample, reading, TensorPrimitives.Max<double>(pass.Ratios[..sample.Speeds.Length]));
            });
        });

    /// <summary>For perfect probes, in the pipe in which a bulk speed of 1 has this Reynolds number.</summary>
    public static ReadingPass PassAt(double reynolds, FlowWeights weights) =>
        new(new FlowTables(UnitPipe(reynolds), new ProbeNoise(0), weights), weights);

    public static Pipe UnitPipe(double reynolds) => new(1, 1 / reynolds);
}
