using System.Collections.Immutable;

namespace SoftSensor.Kriging;

/// <summary>How the differences between the pairs in a bin are summed up.</summary>
public enum VariogramEstimator
{
    /// <summary>Matheron's: half the mean squared difference.</summary>
    Classical,

    /// <summary>Cressie and Hawkins's, from the mean root of the absolute differences, which a few wild values hardly move.</summary>
    Robust,
}

/// <summary>One class of distances.</summary>
/// <param name="Pairs">The number of pairs of points in it.</param>
/// <param name="Distance">Their mean distance.</param>
/// <param name="Semivariance">Half the variance of their differences.</param>
public readonly record struct VariogramBin(long Pairs, double Distance, double Semivariance);

/// <summary>A model fitted to a variogram.</summary>
/// <param name="Covariance">The covariance with its estimated parameters moved to their best values.</param>
/// <param name="Objective">The sum over bins of pairs / distance² times the squared misfit.</param>
public sealed record VariogramFit(Covariance Covariance, double Objective);

/// <summary>An experimental semivariogram: how the values differ, by distance. Immutable.</summary>
public sealed class Variogram
{
    /// <summary>Takes bins that were worked out elsewhere.</summary>
    public Variogram(IEnumerable<VariogramBin> bins)
    {
        Bins = [.. bins];
        KrigingException.ThrowIf(Bins.IsEmpty, "No pair of points lies within the variogram's distances. Widen them.");
        KrigingException.ThrowIf(
            !Bins.All(bin => bin is { Pairs: > 0, Distance: > 0 and <= double.MaxValue, Semivariance: >= 0 and <= double.MaxValue }),
            "Each bin needs pairs, a positive distance and a finite semivariance of 0 or more.");
    }

    /// <summary>The bins that hold at least one pair.</summary>
    public ImmutableArray<VariogramBin> Bins { get; }

    /// <summary>The edges of equal bins from 0 to a cutoff, which by default is half the diagonal of the box around the points.</summary>
    public static double[] EqualBins(PointSet points, int count = 15, double? cutoff = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        double last = cutoff ?? points.Diagonal() / 2;
        return last > 0
            ? [.. Enumerable.Range(0, count + 1).Select(edge => last * edge / count)]
            : throw new KrigingException("A variogram needs points in more than one place, and a positive cutoff.");
    }

    /// <summary>
    /// Sorts every pair of points into the bin (lower edge, upper edge] of its distance. Time grows with the square of the points.
    /// </summary>
    public static Variogram Estimate(
        Observations observations,
        ReadOnlySpan<double> edges,
        VariogramEstimator estimator = VariogramEstimator.Classical,
        CancellationToken cancellation = default)
    {
        double[] limits = [.. edges];
        KrigingException.ThrowIf(
            limits is not [>= 0, _, ..] || !limits.Zip(limits.Skip(1)).All(pair => pair.First < pair.Second),
            "A variogram needs two or more rising edges, from 0 or above.");
        var sums = new (long Pairs, double Distance, double Difference)[limits.Length - 1];
        double[] squares = new double[observations.Count];
        for (int row = 1; row < observations.Count; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            observations.Points.SquaredDistances(observations.Points[row], squares.AsSpan(0, row));
            for (int other = 0; other < row; other++)
            {
                double distance = Math.Sqrt(squares[other]), difference = Math.Abs(observations.Values[row] - observations.Values[other]);
                if (distance > limits[0] && distance <= limits[^1])
                {
                    int found = limits.AsSpan().BinarySearch(distance);
                    ref var sum = ref sums[(found < 0 ? ~found : found) - 1];
                    sum = (
                        sum.Pairs + 1,
                        sum.Distance + distance,
                        sum.Difference + (estimator == VariogramEstimator.Robust ? Math.Sqrt(difference) : difference * difference));
                }
            }
        }

        return new Variogram(sums.Where(sum => sum.Pairs > 0).Select(sum =>
            new VariogramBin(sum.Pairs, sum.Distance / sum.Pairs, Semivariance(sum.Difference / sum.Pairs, sum.Pairs, estimator))));
    }

    /// <summary>The semivariance that an isotropic covariance gives at a distance.</summary>
    public static double Semivariance(Covariance covariance, double distance) =>
        VariogramFitter.AlongOneAxis(covariance).Sum(term => term.VarianceAt([0]) - term.Between([0], [distance]));

    /// <summary>
    /// Fits the estimated parameters of an isotropic covariance by least squares, weighting each bin by pairs / distance².
    /// </summary>
    public VariogramFit Fit(Covariance covariance) => new VariogramFitter(Bins, covariance).Fit();

    private static double Semivariance(double mean, long pairs, VariogramEstimator estimator) =>
        estimator == VariogramEstimator.Robust ? Math.Pow(mean, 4) / (0.457 + (0.494 / pairs)) / 2 : mean / 2;
}
