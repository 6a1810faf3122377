using System.Collections.Immutable;
using System.Numerics.Tensors;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Kriging;

/// <summary>
/// A model joined with observations and factored, ready to predict. Simple, ordinary, universal, external-drift and intrinsic
/// kriging and Gaussian processes differ only in the model. Immutable, and safe to share between threads.
/// </summary>
public sealed class KrigingSystem
{
    private readonly CentredTrend trend;
    private readonly BorderedSystem equations;
    private readonly BorderedSolution dual;
    private readonly double[] noise;

    /// <summary>
    /// Factors the system, in time that grows with the cube of the observations. Parameters are taken at their present values.
    /// </summary>
    /// <exception cref="KrigingException">The points cannot determine the trend, or the covariance matrix is singular.</exception>
    public KrigingSystem(KrigingModel model, Observations observations)
    {
        (Model, Observations) = (model, observations);
        model.CheckFor(Points);
        trend = new CentredTrend(model.Trend, Points);
        equations = new BorderedSystem(trend.Basis(Points), model.IsGeneralised);
        noise = CovarianceMatrix.Noise(model, Points, observations.NoiseScale.AsSpan());
        RefuseExactRepeats();
        CovarianceMatrix.FillLower(model, Points, noise, equations.Cells);
        if (!equations.TryFactor(out int failedRow))
        {
            throw BorderedSystem.Singular(failedRow);
        }

        dual = equations.Solve([.. observations.Values.Select(value => value - model.Trend.Mean)]);
        DualWeights = [.. dual.Weights];
        TrendCoefficients = [.. trend.Expansion().TransposeTimes(dual.Multipliers)];
    }

    /// <summary>The covariance, trend and noise.</summary>
    public KrigingModel Model { get; }

    /// <summary>The data.</summary>
    public Observations Observations { get; }

    /// <summary>The generalised least-squares coefficient of each term of the trend.</summary>
    public ImmutableArray<double> TrendCoefficients { get; }

    /// <summary>The mean at a point is the trend there, plus these times the point's covariances with the observations.</summary>
    internal ImmutableArray<double> DualWeights { get; }

    /// <summary>Where the trend's coordinates are measured from inside the solver, so that large offsets cost no digits.</summary>
    internal ReadOnlySpan<double> TrendCentre => trend.Centre;

    /// <summary>The coefficients of the terms measured from <see cref="TrendCentre"/>.</summary>
    internal ReadOnlySpan<double> CentredCoefficients => dual.Multipliers;

    private PointSet Points => Observations.Points;

    /// <summary>Predicts the noise-free value at a point.</summary>
    public Prediction Predict(params ReadOnlySpan<double> point) => Predict(Target(point), Model.Covariance.VarianceAt(point));

    /// <summary>
    /// The weight of each observation in the prediction at a point. With a known mean, they apply to the differences from it.
    /// </summary>
    public double[] Weights(params ReadOnlySpan<double> point) => Solve(Target(point)).Weights;

    /// <summary>Predicts the plain average over some points, which stand for a block. A nugget averages out over a block.</summary>
    public Prediction PredictBlock(PointSet block) => Predict(Target(block), Model.Covariance.BlockVariance(block));

    /// <summary>The weight of each observation in the prediction of a block's average.</summary>
    public double[] BlockWeights(PointSet block) => Solve(Target(block)).Weights;

    /// <summary>The covariance between the errors of the predictions at two points.</summary>
    public double ErrorCovariance(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        BorderedSolution solution = Solve(Target(first));
        RightSide other = Target(second);
        return Model.Covariance.Between(first, second) - Spans.Dot(solution.Weights, other.Covariances)
            - Spans.Dot(solution.Multipliers, other.Terms);
    }

    /// <summary>
    /// Predicts each observation's noise-free value from all the others, in closed form, with the trend estimated afresh.
    /// A point that the trend cannot do without gets a mean of NaN and an infinite variance.
    /// </summary>
    public Prediction[] LeaveOneOut()
    {
        Matrix precision = Precision();
        return [.. Observations.Values.Select((value, row) => equations.CanLeaveOut(row) && precision[row, row] > 0
            ? new Prediction(value - (dual.Weights[row] / precision[row, row]), Math.Max(0, (1 / precision[row, row]) - noise[row]))
            : new Prediction(double.NaN, double.PositiveInfinity))];
    }

    /// <summary>The natural logarithm of the observations' density, with all its constants.</summary>
    public double LogLikelihood(LikelihoodKind kind) => equations.LogLikelihood(dual.Explained, kind);

    /// <summary>The derivatives of <see cref="LogLikelihood"/> by the logarithm of each of <see cref="KrigingModel.Parameters"/>.</summary>
    public double[] LogLikelihoodGradient(LikelihoodKind kind)
    {
        double[] gradient = new double[Model.Parameters.Length];

        // The loops may skip the derivative by a fixed parameter.
        KrigingModel free = Model.WithParameters([.. Model.Parameters.Select(parameter => parameter with { IsEstimated = true })]);
        new Likelihood(Points, Model.Trend, kind).Evaluate(free, Observations.Values.AsSpan(), Observations.NoiseScale.AsSpan(), gradient);
        return gradient;
    }

    /// <summary>The noise variance of one observation.</summary>
    internal double NoiseAt(int row) => noise[row];

    /// <inheritdoc cref="BorderedSystem.Precision"/>
    internal Matrix Precision() => equations.Precision();

    /// <summary>
    /// The variance in terms of a point's covariances k and the trend's terms f, measured from <see cref="TrendCentre"/>.
    /// </summary>
    internal VarianceForm VarianceForm() => equations.VarianceForm();

    /// <summary>The same for the covariances less a constant, which a trend with an unknown constant makes up for.</summary>
    internal VarianceForm VarianceFormLess(double constant)
    {
        // With this much along the trend, neither sum of squares is far larger than the covariances that are left.
        double along = Enumerable.Range(0, Points.Count).Sum(row => Math.Abs(Model.Covariance.Between(Points[0], Points[row]) - constant));
        var lowered = new BorderedSystem(trend.Basis(Points), generalised: true) { TrendVariance = along };
        CovarianceMatrix.FillLower(Model, Points, noise, lowered.Cells);
        for (int row = 0; row < Points.Count; row++)
        {
            Span<double> cells = lowered.Cells.Row(row)[..(row + 1)];
            TensorPrimitives.Subtract(cells, constant, cells);
        }

        return lowered.TryFactor(out int failedRow) ? lowered.VarianceForm() : throw BorderedSystem.Singular(failedRow);
    }

    /// <summary>The mean alone, in time that grows only in step with the observations.</summary>
    internal double Mean(ReadOnlySpan<double> point) => Mean(Target(point));

    private double Mean(RightSide target) =>
        Model.Trend.Mean + Spans.Dot(dual.Weights, target.Covariances) + Spans.Dot(dual.Multipliers, target.Terms);

    private Prediction Predict(RightSide target, double priorVariance) =>
        new(Mean(target), Math.Max(0, priorVariance - equations.Explained(target.Covariances, target.Terms)));

    private BorderedSolution Solve(RightSide target) => equations.Solve(target.Covariances, target.Terms);

    private RightSide Target(ReadOnlySpan<double> point)
    {
        Points.CheckPoint(point);
        double[] covariances = new double[Points.Stride];
        Model.Covariance.AddRow(point, Points, covariances);
        return new RightSide(covariances, trend.At(point));
    }

    private RightSide Target(PointSet block)
    {
        Points.CheckPoint(block[0]);
        Covariance? covariance = Model.Covariance.WithoutNugget();
        double[] covariances = new double[Points.Stride], terms = new double[Model.Trend.TermCount];
        for (int index = 0; index < block.Count; index++)
        {
            covariance?.AddRow(block[index], Points, covariances);
            Spans.AddScaled(trend.At(block[index]), 1.0 / block.Count, terms);
        }

        TensorPrimitives.Divide(covariances, block.Count, covariances);
        return new RightSide(covariances, terms);
    }

    /// <summary>Rounding can hide a repeated point from the factorisation, which would then give enormous weights.</summary>
    private void RefuseExactRepeats()
    {
        var seen = new Dictionary<int, int>(Points.SamePlace);
        for (int row = 0; row < Points.Count; row++)
        {
            if (noise[row] == 0 && !seen.TryAdd(row, row))
            {
                throw new KrigingException(
                    $"Points {seen[row] + 1} and {row + 1} are at the same place, and without noise a place has only one value. " +
                    "Give the model measurement noise (a nugget is not enough), or average the two.");
            }
        }
    }

    private readonly record struct RightSide(double[] Covariances, double[] Terms);
}
