using System.Numerics;
using System.Runtime.CompilerServices;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Drift;

/// <summary>
/// Kriges an asset's residuals over operating point and age. How much the asset drifts is not known, so the answers for
/// a few sizes of drift are averaged by their likelihood. Ages are counted in references and variances in the model's
/// own, so that the constants need no clock and suit any unit.
/// </summary>
internal sealed class ResidualKriging
{
    /// <summary>The references over which half of the level fades, as the weather's part in it does. The other half stays.</summary>
    private const double LevelMemory = 21;

    /// <summary>The references over which the pattern fades. It comes of wear, which is slow.</summary>
    private const double PatternMemory = 500;

    /// <summary>In standard deviations of each input. A few dozen references cannot show a finer pattern.</summary>
    private const double Range = 1;

    /// <summary>
    /// The variance of the pattern's slope along the estimate, which is an analyser's span error, beside 1 for its curved part.
    /// The inputs get no slopes: references often come at one hour or one load, and a slope would carry their errors to the rest.
    /// </summary>
    private const double SpanTrendVariance = 0.1;

    /// <summary>The variance of what is not known of a step's size.</summary>
    private const double StepVariance = 4;

    /// <summary>Student's degrees of freedom. The tracker keeps gross outliers out, so the tails need not be very heavy.</summary>
    private const double TailDegrees = 16;

    /// <summary>
    /// A residual's noise grows as this power of its interval, far more slowly than the square. A wide interval is mostly the
    /// model's ignorance of that place, which is just what the references can correct.
    /// </summary>
    private const double NoisePower = 0.5;

    /// <summary>No reference is taken for exact, whatever its interval claims.</summary>
    private const double MinSpreadShare = 0.1;

    /// <summary>The model's own idea of its noise counts as this many references.</summary>
    private const double NoisePriorCount = 6;

    /// <summary>The variances of level and pattern, from no drift to a gross one. Those two are a little less likely.</summary>
    private static readonly (double Level, double Pattern, double LogPrior)[] Sizes =
        [(0.02, 0, -1), (0.5, 0, 0), (0.2, 0.7, 0), (0.5, 2.5, 0), (0.5, 8, -1)];

    private readonly int count;
    private readonly float[] coordinates;
    private readonly int dimensions;
    private readonly int[] stepsAgo;
    private readonly double[] values;
    private readonly double[] variances;
    private readonly double[] noise;
    private readonly double[] levelByAge;
    private readonly double[] patternByAge;

    /// <param name="residuals">The residuals, oldest first.</param>
    /// <param name="anchor">The level that is expected without them.</param>
    /// <param name="coordinates">Their operating points, in one row of equal length for each axis.</param>
    /// <param name="dimensions">The count of axes.</param>
    public ResidualKriging(List<HeldResidual> residuals, double anchor, float[] coordinates, int dimensions)
    {
        (count, this.coordinates, this.dimensions) = (residuals.Count, coordinates, dimensions);
        Unit = residuals.Select(residual => residual.Spread).Order().ElementAt((count - 1) / 2);
        stepsAgo = [.. residuals.Select(residual => residual.StepsAgo)];
        values = [.. residuals.Select(residual => (residual.Value - anchor) / Unit)];
        variances = [.. residuals.Select(residual => Math.Pow(Math.Max(MinSpreadShare, residual.Spread / Unit), NoisePower))];
        noise = [.. residuals.Select((residual, slot) => residual.NoiseFactor * variances[slot])];
        levelByAge = [.. Enumerable.Range(0, count).Select(age => 1 + Math.Exp(-age / LevelMemory))];
        patternByAge = [.. Enumerable.Range(0, count).Select(age => Math.Exp(-age / PatternMemory))];
        Misfits = new double[count];
    }

    /// <summary>The model's usual standard deviation, in which the weights are given.</summary>
    public double Unit { get; }

    /// <summary>The level now, less the anchor.</summary>
    public double Level { get; private set; }

    /// <summary>The pattern's mean over the residuals' points.</summary>
    public double PatternMean { get; private set; }

    /// <summary>The pattern's slope along the last axis, which is the estimate.</summary>
    public double Slope { get; private set; }

    /// <summary>How far each residual lies from the surface, in standard deviations of its noise.</summary>
    public double[] Misfits { get; }

    /// <summary>The factor on a residual's variance by which Student's t distribution discounts it.</summary>
    public static double NoiseFactor(double deviations) => (TailDegrees + Math.Min(deviations * deviations, 1e12)) / (TailDegrees + 1);

    /// <summary>The Matérn 3/2 correlation of points with these sums of squared gaps.</summary>
    public static Vector<float> Correlation(Vector<float> squares, int dimensions)
    {
        var distance = new SimdVectorSingle(Vector.SquareRoot(squares * (float)Math.Pow(SimdMath.Log2OfE / Range, 2) / dimensions));
        return Unsafe.BitCast<SimdVectorSingle, Vector<float>>(Matern32Shape.At(distance, 0, out _));
    }

    /// <summary>Finds the pattern: a weight on the correlation with each residual's point, and its <see cref="Slope"/>.</summary>
    public void Solve(Span<float> weights)
    {
        Matrix pattern = PatternCovariances(), system = new(count, count);
        Solution[] solutions = [.. Sizes.Select(size => SolveFor(size, pattern, system))];
        double best = solutions.Max(solution => solution.LogPosterior);
        double total = solutions.Sum(solution => Math.Exp(solution.LogPosterior - best));
        var patternWeights = new double[count];
        foreach ((var size, Solution solution) in Sizes.Zip(solutions))
        {
            double share = Math.Exp(solution.LogPosterior - best) / total;
            for (int slot = 0; slot < count && share > 0; slot++)
            {
                double weight = share * solution.Weights[slot];
                Level += Unit * weight * size.Level * levelByAge[count - 1 - slot];
                patternWeights[slot] += weight * size.Pattern * patternByAge[count - 1 - slot];
                Misfits[slot] += weight * noise[slot] / Math.Sqrt(variances[slot] * solution.NoiseScale);
            }
        }

        for (int slot = 0; slot < count; slot++)
        {
            weights[slot] = (float)patternWeights[slot];
            PatternMean += Unit * Spans.Dot(pattern.Row(slot), patternWeights) / count;
            Slope += patternWeights[slot] * SpanTrendVariance * Axis(dimensions - 1)[slot];
        }
    }

    private ReadOnlySpan<float> Axis(int axis) => coordinates.AsSpan(axis * (coordinates.Length / dimensions));

    private Matrix PatternCovariances()
    {
        var pattern = new Matrix(count, count);
        ReadOnlySpan<float> estimates = Axis(dimensions - 1);
        for (int row = 0; row < count; row++)
        {
            for (int first = 0; first <= row; first += Vector<float>.Count)
            {
                Vector<float> squares = Vector<float>.Zero;
                for (int axis = 0; axis < dimensions; axis++)
                {
                    Vector<float> gap = new Vector<float>(Axis(axis)[first..]) - new Vector<float>(Axis(axis)[row]);
                    squares += gap * gap;
                }

                Vector<float> trend = new Vector<float>(estimates[first..]) * (float)(SpanTrendVariance * estimates[row]);
                Vector<float> covariances = Correlation(squares, dimensions) + trend;
                for (int column = first; column <= Math.Min(row, first + Vector<float>.Count - 1); column++)
                {
                    pattern[row, column] = covariances[column - first];
                }
            }
        }

        pattern.MirrorLower();
        return pattern;
    }

    private Solution SolveFor((double Level, double Pattern, double LogPrior) size, Matrix pattern, Matrix system)
    {
        for (int row = 0; row < count; row++)
        {
            Span<double> cells = system.Row(row), patterns = pattern.Row(row);
            for (int column = 0; column <= row; column++)
            {
                // How far a step went is known only roughly, so the residuals before it share an offset.
                double offset = StepVariance * Math.Min(stepsAgo[row], stepsAgo[column]);
                int age = row - column;
                cells[column] = (size.Level * levelByAge[age]) + (size.Pattern * patternByAge[age] * patterns[column]) + offset;
            }

            cells[row] += noise[row];
        }

        if (!Cholesky.TryFactor(system))
        {
            return new Solution([], double.NegativeInfinity, 1);
        }

        double[] weights = [.. values];
        Cholesky.Solve(system, weights);

        // The model may misjudge its own noise, so a factor on all variances is integrated out.
        double noiseScale = (NoisePriorCount + Spans.Dot(values, weights)) / (NoisePriorCount + count);
        double logLikelihood = -(Cholesky.LogDeterminant(system) + ((NoisePriorCount + count) * Math.Log(noiseScale))) / 2;
        return new Solution(weights, size.LogPrior + logLikelihood, noiseScale);
    }

    private sealed record Solution(double[] Weights, double LogPosterior, double NoiseScale);
}
