using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Kriging;

/// <summary>
/// Evaluates log-likelihoods and their gradients on one set of points, in two reused matrices. It belongs to one thread at a time.
/// The derivative by any parameter is the sum of (α α' - P) / 2 times the derivative of K, cell by cell, so all of them come
/// from one more pass over the lower triangle.
/// </summary>
internal sealed class Likelihood(PointSet points, Trend trend, LikelihoodKind kind)
{
    private BorderedSystem? equations;
    private Matrix? sensitivity;

    /// <summary>The log-likelihood, or negative infinity if the matrix is not positive definite. Empty outputs are not computed.</summary>
    /// <param name="model">Has the trend given at construction, and the same families at every call.</param>
    /// <param name="values">The data.</param>
    /// <param name="noiseScale">Multiplies the model's noise in each row; empty for 1.</param>
    /// <param name="gradient">The derivative by the search scale (the logarithm) of each of the model's parameters.</param>
    /// <param name="byValue">The derivative by each value.</param>
    /// <param name="byNoise">The derivative by each row's noise variance.</param>
    public double Evaluate(
        KrigingModel model,
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> noiseScale = default,
        Span<double> gradient = default,
        Span<double> byValue = default,
        Span<double> byNoise = default)
    {
        if (equations is null)
        {
            model.CheckFor(points);
            equations = new BorderedSystem(new CentredTrend(trend, points).Basis(points), model.IsGeneralised);
        }

        double[] noise = CovarianceMatrix.Noise(model, points, noiseScale);
        CovarianceMatrix.FillLower(model, points, noise, equations.Cells);
        if (!equations.TryFactor(out _))
        {
            return double.NegativeInfinity;
        }

        BorderedSolution dual = equations.Solve(trend.Mean == 0 ? values : [.. values.ToArray().Select(value => value - trend.Mean)]);
        double logLikelihood = equations.LogLikelihood(dual.Explained, kind);
        for (int row = 0; row < byValue.Length; row++)
        {
            byValue[row] = -dual.Weights[row];
        }

        if (!gradient.IsEmpty || !byNoise.IsEmpty)
        {
            Differentiate(model, dual.Weights, noise, gradient, byNoise);
        }

        return double.IsFinite(logLikelihood) ? logLikelihood : double.NegativeInfinity;
    }

    private void Differentiate(KrigingModel model, double[] alpha, double[] noise, Span<double> gradient, Span<double> byNoise)
    {
        Matrix cells = sensitivity ??= new Matrix(points.Count, points.Count);
        equations!.Invert(cells, kind);
        var byBand = new Matrix(CovarianceMatrix.BandCount(points.Count), model.Parameters.Length);
        int split = model.Covariance.Parameters.Length;
        bool byParameters = !gradient.IsEmpty;
        CovarianceMatrix.ForEachRow(model.Covariance, points.Count, points.Count, (band, row) =>
        {
            // The row becomes P - α α', with half on the diagonal since every other cell stands for two.
            Span<double> weights = CovarianceMatrix.LowerRow(cells, row);
            Spans.AddScaled(alpha.AsSpan(0, row + 1), -alpha[row], weights);
            weights[row] /= 2;
            weights[(row + 1)..].Clear();
            if (byParameters)
            {
                model.Covariance.AddGradient(points[row], points, weights, byBand.Row(band)[..split]);
                byBand[band, split + model.VariableOf(points[row])] += weights[row] * noise[row];
            }
        });

        gradient.Clear();
        for (int band = 0; band < byBand.Rows && byParameters; band++)
        {
            Spans.AddScaled(byBand.Row(band), -1, gradient);
        }

        for (int row = 0; row < byNoise.Length; row++)
        {
            byNoise[row] = -cells[row, row];
        }
    }
}
