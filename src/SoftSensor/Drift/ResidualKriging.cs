using System.Numerics;
using System.Runtime.CompilerServices;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Drift;

/// <summary>
/// Kriges an asset's residuals over operating point and time. How the asset drifts is not known, so the answers for each
/// <see cref="DriftKind"/> are averaged by their likelihood. The level and the pattern age with each reference, and the part that
/// fades ages by the clock. Variances are in the model's own, so that the constants suit any unit and any rate of references.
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

    /// <summary>Beyond this many standard deviations a value is discounted, however exact the others are.</summary>
    private const double WildDeviations = 3;

    /// <summary>A kind whose log-likelihood is so far behind another's is left out of the outlook.</summary>
    private const double Negligible = 12;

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
        Outlook = double.IsFinite(residuals[^1].Seconds) ? new Outlook(residuals) : null;
    }

    /// <summary>The model's usual standard deviation, in which the weights are given.</summary>
    public double Unit { get; }

    /// <summary>The level now, less the anchor.</summary>
    public double Level { get; private set; }

    /// <summary>The pattern's mean over the residuals' points.</summary>
    public double PatternMean { get; private set; }

    /// <summary>The pattern's slope along the last axis, which is the estimate.</summary>
    public double Slope { get; private set; }

    /// <summary>What is expected after the newest residual, if that has a time.</summary>
    public Outlook? Outlook { get; }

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
        Matrix pattern = PatternCovariances();
        List<Solution> solutions = SolveForEachKind(pattern);
        double best = solutions.Max(solution => solution.LogPosterior);
        double total = solutions.Sum(solution => Math.Exp(solution.LogPosterior - best));
        var patternWeights = new double[count];
        foreach (Solution solution in solutions)
        {
            (DriftKind kind, double share) = (solution.Kind, Math.Exp(solution.LogPosterior - best) / total);
            for (int slot = 0; slot < count && share > 0; slot++)
            {
                double weight = share * solution.Weights[slot];
                Level += Unit * weight * kind.Level * levelByAge[count - 1 - slot];
                patternWeights[slot] += weight * kind.Pattern * patternByAge[count - 1 - slot];
                Misfits[slot] += weight * Noise(kind, slot) / Math.Sqrt(variances[slot] * solution.NoiseScale);
            }

            if (solution.Forecast is { } forecast)
            {
                Level += share * Unit * forecast.FadingMean;
                Outlook!.Add(share, forecast, Unit, solution.NoiseScale * NoiseScale.Inflation(count));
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

    private List<Solution> SolveForEachKind(Matrix pattern)
    {
        (Matrix system, Matrix fading) = (new(count, count), new(count, count));
        List<Solution> solutions = [];
        foreach (DriftKind kind in Outlook is null ? DriftKind.Untimed : DriftKind.Timed)
        {
            for (int row = 0; kind.Lasts > 0 && kind.Lasts != solutions[^1].Kind.Lasts && row < count; row++)
            {
                for (int column = 0; column <= row; column++)
                {
                    double apart = Math.Abs(Outlook!.Ages[row] - Outlook.Ages[column]);
                    fading[row, column] = fading[column, row] = DriftKind.Correlation(kind.Distance(apart));
                }
            }

            solutions.Add(SolveFor(kind, pattern, fading, system));
            if (Outlook is not null && solutions[^1].LogPosterior > solutions.Max(solution => solution.LogPosterior) - Negligible)
            {
                solutions[^1] = solutions[^1] with { Forecast = ForecastOf(solutions[^1], pattern, fading, system) };
            }
        }

        return solutions;
    }

    /// <summary>Leaves the Cholesky factor in <paramref name="system"/>.</summary>
    private Solution SolveFor(DriftKind kind, Matrix pattern, Matrix fading, Matrix system)
    {
        for (int row = 0; row < count; row++)
        {
            Span<double> cells = system.Row(row), patterns = pattern.Row(row), fadings = fading.Row(row);
            for (int column = 0; column <= row; column++)
            {
                // How far a step went is known only roughly, so the residuals before it share an offset.
                double offset = StepVariance * Math.Min(stepsAgo[row], stepsAgo[column]);
                cells[column] = Lasting(kind, row - column, patterns[column]) + offset + (kind.Fading * fadings[column]);
            }

            cells[row] += Noise(kind, row);
        }

        if (!Cholesky.TryFactor(system))
        {
            return new Solution(kind, [], double.NegativeInfinity, 1);
        }

        double[] weights = [.. values];
        Cholesky.Solve(system, weights);
        var scale = NoiseScale.Of(Spans.Dot(values, weights), count, mayBeCautious: Outlook is not null);
        return new Solution(kind, weights, kind.LogPrior + scale.LogLikelihood - (Cholesky.LogDeterminant(system) / 2), scale.Factor);
    }

    private Forecast ForecastOf(Solution solution, Matrix pattern, Matrix fading, Matrix factor)
    {
        (double sum, double total, double[] lasting) = (0, 0, new double[count]);
        for (int slot = 0; slot < count; slot++)
        {
            double recency = levelByAge[count - 1 - slot] - 1;
            (sum, total) = (sum + (recency * Spans.Dot(fading.Row(slot), solution.Weights)), total + recency);
            lasting[slot] = Lasting(solution.Kind, count - 1 - slot, pattern[count - 1, slot]);
        }

        double fadingMean = solution.Kind.Fading * sum / total;
        return new Forecast(solution.Kind, factor, solution.Weights, lasting, Outlook!.Ages) { FadingMean = fadingMean };
    }

    /// <summary>The covariance of level and pattern, between two residuals that lie so many references apart.</summary>
    private double Lasting(DriftKind kind, int age, double pattern) =>
        (kind.Level * levelByAge[age]) + (kind.Pattern * patternByAge[age] * pattern);

    private double Noise(DriftKind kind, int slot) =>
        ((1 - kind.Fading) * noise[slot]) + (kind.Fading * Math.Max(0, noise[slot] - (NoiseFactor(WildDeviations) * variances[slot])));

    private sealed record Solution(DriftKind Kind, double[] Weights, double LogPosterior, double NoiseScale, Forecast? Forecast = null);
}
