using SoftSensor.Calibration.Fitting.Logs.Lagged;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Calibration.Fitting.Logs;

/// <summary>Weighs models by their errors on stretches held out.</summary>
internal static class MemberShares
{
    // A member with less than this is not worth its time online.
    private const double MinShare = 0.05;
    private const int Resamples = 64, Sweeps = 50;

    /// <summary>
    /// The shares of the blend with the least typical error. A few stretches could favour any member by chance, so the shares are
    /// averaged over resamples of them.
    /// </summary>
    /// <param name="errors">Each member's errors at the same measurements, in order of time.</param>
    public static double[] Of(IReadOnlyList<double[]> errors)
    {
        (int count, int[][] stretches) = (errors.Count, TypicalError.Cut([.. Enumerable.Range(0, errors[0].Length)]));
        double[] Products(int[] rows) => [.. errors.SelectMany(one =>
            errors.Select(other => Spans.Dot(one.AsSpan(rows[0], rows.Length), other.AsSpan(rows[0]))))];
        double[][] plain = Array.ConvertAll(stretches, Products);

        // A stretch is measured against the error of the member that does best in it.
        double[] levels = TypicalError.Levels([.. plain.Zip(stretches, (own, rows) => Diagonal(own, count).Min() / rows.Length)]);
        double[][] products = [.. plain.Zip(levels, (own, level) => Array.ConvertAll(own, product => product / level))];
        (var random, double[] shares) = (new Random(0), new double[count]);
        for (int resample = 0; resample < Resamples; resample++)
        {
            double[] sums = new double[count * count];
            Array.ForEach(random.GetItems(products, products.Length), stretch => Spans.AddScaled(stretch, 1, sums));
            Spans.AddScaled(Best([.. sums.Chunk(count)]), 1.0 / Resamples, shares);
        }

        double kept = shares.Where(share => share >= MinShare).Sum();
        return Array.ConvertAll(shares, share => share >= MinShare ? share / kept : 0);
    }

    private static IEnumerable<double> Diagonal(double[] cells, int count) => cells.Where((_, cell) => cell % (count + 1) == 0);

    /// <summary>Trades share between two members at a time, from a start where the first has it all.</summary>
    private static double[] Best(double[][] products)
    {
        double[] shares = [1, .. new double[products.Length - 1]];
        for (int trade = 0; trade < Sweeps * shares.Length * shares.Length; trade++)
        {
            (int from, int to) = (trade / shares.Length % shares.Length, trade % shares.Length);
            double curvature = products[from][from] + products[to][to] - (2 * products[from][to]);
            double slope = Spans.Dot(shares, products[from]) - Spans.Dot(shares, products[to]);
            double moved = curvature > 0 ? Math.Clamp(slope / curvature, 0, shares[from]) : 0;
            shares[from] -= moved;
            shares[to] += moved;
        }

        return shares;
    }
}
