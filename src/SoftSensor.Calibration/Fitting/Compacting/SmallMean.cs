using System.Numerics.Tensors;
using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Compacting;

/// <summary>
/// Copies a function with one Matérn 3/2 on a few points. The weights are solved by least squares at each step, and the points
/// and length scales then move downhill. Each has a stride of its own, which grows while its slope keeps its sign (Rprop).
/// </summary>
internal sealed class SmallMean
{
    private const int Steps = 100;
    private const double FirstStride = 0.05, LongestStride = 0.3, Growth = 1.2, Shrinkage = 0.5;

    // Keeps the weights small, so that they do not cancel in singles or run wild outside the data.
    private const double Ridge = 1e-6;

    private readonly PointSet trials;
    private readonly int size, dimension;
    private readonly double[] roots, targets;
    private readonly Matrix basis, pulls, powers;

    // The points' coordinates, and then the logarithms of the length scales.
    private readonly double[] position;

    private SmallMean(Observations wanted, CovarianceTerm start, int size)
    {
        (trials, this.size, dimension) = (wanted.Points, size, wanted.Points.Dimension);
        roots = [.. wanted.NoiseScale.Select(variance => 1 / Math.Sqrt(variance * trials.Count))];
        targets = [.. wanted.Values.Zip(roots, (value, root) => value * root)];
        (basis, pulls) = (new Matrix(size + 1, trials.Count), new Matrix(size, trials.Count));
        roots.CopyTo(basis.Row(size));
        powers = Matrix.FromRows([.. Enumerable.Range(0, trials.Count).Select(
            trial => (double[])[.. trials[trial], .. trials[trial].ToArray().Select(x => x * x), 1])]);
        position = [.. trials.Coordinates[..(size * dimension)], .. new double[dimension]];
        for (int slot = 0; slot < start.LengthScales.Length; slot++)
        {
            position[(size * dimension) + start.InputAt(slot)] = Math.Log(start.LengthScaleAt(slot));
        }
    }

    /// <param name="wanted">The function at trial points in random order, each with the squared miss that counts as one.</param>
    /// <param name="main">The model whose first length scales it starts from.</param>
    /// <param name="size">How many points the copy has.</param>
    /// <param name="job">May stop it.</param>
    public static (Surface Surface, double Miss) Fit(Observations wanted, KrigingModel main, int size, FitJob job) =>
        new SmallMean(wanted, (CovarianceTerm)main.Covariance.Terms[0], size).Descend(job);

    private (Surface, double) Descend(FitJob job)
    {
        double[] strides = [.. position.Select(_ => FirstStride)], last = new double[position.Length];
        (Surface? best, double least) = (null, double.PositiveInfinity);
        for (int step = 0; step < Steps; step++)
        {
            job.Cancellation.ThrowIfCancellationRequested();
            Surface surface = Solve(out double[] misses);
            double loss = Spans.Dot(misses, misses);
            (best, least) = best is null || loss < least ? (surface, loss) : (best, least);
            double[] slopes = Slopes(surface, misses);
            for (int at = 0; at < position.Length; at++)
            {
                double turn = slopes[at] * last[at];
                strides[at] = Math.Min(LongestStride, strides[at] * (turn > 0 ? Growth : turn < 0 ? Shrinkage : 1));
                last[at] = turn < 0 ? 0 : slopes[at];
                position[at] -= Math.Sign(last[at]) * strides[at];
            }
        }

        return (best!, least);
    }

    private IEnumerable<Parameter> Lengths(double factor) => position[^dimension..].Select(log => Parameter.Fixed(factor * Math.Exp(log)));

    private Surface Solve(out double[] misses)
    {
        Covariance covariance = Covariance.Matern32(1, Lengths(1));
        PointSet points = PointSet.FromRows([.. position[..^dimension].Chunk(dimension)]);
        Fill(basis, covariance, points, roots);
        var normal = new Matrix(size + 1, size + 1);
        Products.MultiplyAdd(basis, basis.Transposed, normal, lowerOnly: true);
        normal.AddToDiagonal(Ridge);
        double[] weights = basis.Times(targets);
        _ = Cholesky.TrySolve(normal, weights);
        misses = basis.TransposeTimes(weights);
        Spans.AddScaled(targets, -1, misses);
        return new Surface(covariance, Trend.Constant, points, weights[..size], [weights[size]]);
    }

    /// <summary>The loss's slopes, each up to a positive factor.</summary>
    private double[] Slopes(Surface surface, double[] misses)
    {
        // A Matérn 3/2 falls with the squared distance at the rate of this exponential.
        TensorPrimitives.Multiply(misses, roots, misses);
        Fill(pulls, Covariance.Exponential(1, Lengths(1 / Math.Sqrt(3))), surface.Points, misses);
        Matrix moments = Products.Multiply(pulls, powers);
        double[] slopes = new double[position.Length];
        for (int point = 0; point < size; point++)
        {
            double weight = surface.Weights[point], total = moments[point, 2 * dimension];
            for (int input = 0; input < dimension; input++)
            {
                double at = surface.Points[point][input], first = moments[point, input], second = moments[point, dimension + input];
                slopes[(point * dimension) + input] = weight * (first - (at * total));
                slopes[(size * dimension) + input] += weight * (second - (2 * at * first) + (at * at * total));
            }
        }

        return slopes;
    }

    /// <summary>Gives each point a row of its covariances with the trials, times their factors.</summary>
    private void Fill(Matrix rows, Covariance covariance, PointSet points, double[] factors)
    {
        for (int point = 0; point < size; point++)
        {
            rows.PaddedRow(point).Clear();
            covariance.AddRow(points[point], trials, rows.PaddedRow(point));
            TensorPrimitives.Multiply(rows.Row(point), factors, rows.Row(point));
        }
    }
}
