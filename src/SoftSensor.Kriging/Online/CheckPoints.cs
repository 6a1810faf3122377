namespace SoftSensor.Kriging;

/// <summary>Points on, between and beyond a model's support, at which singles are compared with doubles.</summary>
internal static class CheckPoints
{
    public const int OfEachKind = 96;

    /// <summary>With fewer points the work fits the level-1 cache, and singles save next to nothing.</summary>
    public const int MinSupport = 96;

    // A prime, so that each probe sets out towards another point.
    private const int Stride = 7919;

    // How far each kind goes from one support point towards another. The variance is least, and so most easily lost, on the points.
    private static readonly double[] Steps = [0, 0.5, -0.5];

    public static double[][] Around(PointSet support)
    {
        var probes = new double[Steps.Length * OfEachKind][];
        for (int probe = 0; probe < probes.Length; probe++)
        {
            int from = (int)((long)probe * support.Count / probes.Length), to = (from + 1 + (probe * Stride)) % support.Count;
            probes[probe] = new double[support.Dimension];
            for (int input = 0; input < support.Dimension; input++)
            {
                probes[probe][input] = double.Lerp(support[from][input], support[to][input], Steps[probe % Steps.Length]);
            }
        }

        return probes;
    }
}
