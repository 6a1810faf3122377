using MathNet.Numerics.Integration;
using MathNet.Numerics.Random;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Flow.Weights;

/// <summary>Evenly spaced points on a circle, standing for a share of the section's area.</summary>
internal readonly record struct Ring(double R, double Share, int Count, double TurnDegrees)
{
    public IEnumerable<SectionPoint> Points()
    {
        (double r, int count, double turn) = (R, Count, TurnDegrees);
        return Enumerable.Range(0, count).Select(k => new SectionPoint(r, turn + (360.0 * k / count)));
    }
}

/// <summary>Rules that average over the section. All are graded towards the wall, where the speed falls steeply.</summary>
internal static class SectionRule
{
    public const int Replicates = 8;
    private const int Strata = 256;
    private const int PointsOnRing = 24;

    public static int MonteCarloPoints => Replicates * Strata * PointsOnRing;

    /// <summary>Independent stratified Monte Carlo rules, each with one randomly placed and turned ring in every annulus.</summary>
    public static Ring[][] MonteCarlo(int seed)
    {
        var random = new MersenneTwister(seed, threadSafe: false);
        return [.. Enumerable.Range(0, Replicates).Select(_ => Enumerable.Range(0, Strata).Select(stratum =>
        {
            (double inner, double outer) = (Math.Pow(Radius((stratum + 1.0) / Strata), 2), Math.Pow(Radius((double)stratum / Strata), 2));
            return new Ring(
                Math.Sqrt(double.Lerp(inner, outer, random.NextDouble())), outer - inner, PointsOnRing, 360 * random.NextDouble());
        }).ToArray())];
    }

    /// <summary>Polar Gauss quadrature.</summary>
    public static Ring[] Gauss(int rings, int angles)
    {
        var rule = new GaussLegendreRule(0, 1, rings);
        return [.. rule.Abscissas.Zip(
            rule.Weights, (t, weight) => new Ring(Radius(t), weight * 4 * t * Radius(t), angles, 360 * t * rings))];
    }

    private static double Radius(double depth) => 1 - (depth * depth);
}
