using SoftSensor.Calibration.Fitting.Data;

namespace SoftSensor.Calibration.Fitting.Faults;

/// <summary>
/// Finds the other times at which the inputs had like effects. They know what the rough model does not: that soot peaks here, or that
/// a standing engine gives nothing. Where the log has no such times, nothing can contradict a value.
/// </summary>
internal sealed class Analogues
{
    private const int MaxPool = 3000, Count = 12, Probes = 60;

    // Most samples have their analogues within the usual distance, which is at least two scatters of the rough model.
    private const double UsualShare = 0.75, LeastUsualDistance = 2;

    private readonly float[][] effects;
    private readonly int[] pool;
    private readonly float[][] pooled;
    private readonly double usualDistance;
    private readonly CancellationToken cancellation;

    public Analogues(RoughModel model, int[] samples, CancellationToken cancellation)
    {
        (effects, pool, this.cancellation) = (model.Effects, samples.Thin(MaxPool), cancellation);
        pooled = Array.ConvertAll(effects, effect => Samples.Pick(effect, pool));

        // A sample's own visit does not count, as it does not for a stretch.
        int visit = model.Expected.Length / Probes;
        IEnumerable<double> distances = pool.Thin(Probes).Select(sample => Nearest(sample, sample - visit, sample + visit).Distance);
        usualDistance = Math.Max(LeastUsualDistance, Robust.Quantile(distances, UsualShare));
    }

    /// <summary>A sample's analogues outside a stretch, and how many times as far off as usual they are, which is at least 1.</summary>
    public (int[] Samples, double Remoteness) Of(int sample, int first, int last)
    {
        (int[] nearest, double distance) = Nearest(sample, first, last);
        return (nearest, Math.Max(1, distance / usualDistance));
    }

    private (int[] Samples, double Distance) Nearest(int sample, int first, int last)
    {
        cancellation.ThrowIfCancellationRequested();
        float[] squares = new float[pool.Length];
        for (int input = 0; input < effects.Length; input++)
        {
            (float own, float[] others) = (effects[input][sample], pooled[input]);
            for (int at = 0; at < squares.Length; at++)
            {
                squares[at] += (others[at] - own) * (others[at] - own);
            }
        }

        int[] nearest =
            [.. Enumerable.Range(0, pool.Length).Where(at => pool[at] < first || pool[at] > last).OrderBy(at => squares[at]).Take(Count)];
        double distance = nearest.Length == 0 ? double.PositiveInfinity : Math.Sqrt(squares[nearest[nearest.Length / 2]]);
        return (Samples.Pick(pool, nearest), distance);
    }
}
