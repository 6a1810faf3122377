namespace SoftSensor.Flow;

/// <summary>The standard deviation of each probe's error, taken as independent of the other probes'.</summary>
/// <param name="Relative">The part that is a fraction of the reading.</param>
/// <param name="Floor">The part that remains at zero flow, in m/s.</param>
internal sealed record ProbeNoise(double Relative = ProbeNoise.Ordinary, double Floor = 0)
{
    /// <summary>What is assumed of probes whose noise is not declared.</summary>
    public const double Ordinary = 0.01;
}
