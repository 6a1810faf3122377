using System.Numerics.Tensors;
using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Calibration.Fitting.Selecting;

/// <summary>A move, the evidence that it promises, and the variance that it would explain.</summary>
internal sealed record Proposal(Move Move, double Gain, double Variance);

/// <summary>Scores every move at once without fitting it, by the evidence for adding one column to the model as it stands.</summary>
internal sealed class Proposals
{
    // Bounds the search for products of two features that the model lacks.
    private const int MaxPartners = 1000;

    private readonly Sample sample;
    private readonly Feature[] coarse;
    private readonly double[][][] waves;

    public Proposals(Sample sample)
    {
        // Neighbouring lags are much alike, so every other one serves for curves and products.
        coarse = Array.FindAll(sample.Features, feature => !feature.IsSquare && feature.Stage % 2 == 0);
        (this.sample, waves) = (sample, [.. coarse.Select(Part.Waves)]);
    }

    /// <summary>The moves from a model, given a likelihood that was last evaluated for it.</summary>
    public Proposal[] For(TrialModel model, TrialLikelihood solved)
    {
        double[] weights = solved.Weights;
        (Move Move, double[] Column)[] tests =
        [
            .. sample.Features.Select(feature => (new Move(PartKind.Line, feature, feature), feature.Values)),
            .. coarse.Select((feature, at) =>
                (new Move(PartKind.Curve, feature, feature), waves[at].Skip(1).MaxBy(wave => Math.Abs(Spans.Dot(wave, weights)))!)),
            .. BestProducts([.. model.Features], weights),
            .. BestProducts(coarse.Thin(MaxPartners), weights),
        ];
        Matrix whitened = Matrix.FromRows([.. tests.Select(test => test.Column)]).Transpose();
        Triangular.Solve(solved.Factor, whitened);
        whitened = whitened.Transpose();
        return [.. tests.Select((test, at) =>
        {
            double precision = Spans.Dot(whitened.Row(at), whitened.Row(at)) + double.Epsilon;
            double score = Math.Max(1, Math.Pow(Spans.Dot(test.Column, weights), 2) / precision);
            return new Proposal(test.Move, (score - 1 - Math.Log(score)) / 2, score / precision);
        })];
    }

    /// <summary>For each feature, its product with the partner that best follows what the model has left unexplained.</summary>
    private IEnumerable<(Move, double[])> BestProducts(Feature[] partners, double[] weights)
    {
        if (partners.Length == 0)
        {
            return [];
        }

        Matrix weighted = Matrix.FromRows([.. partners.Select(other => other.Values.Zip(weights, (x, by) => x * by).ToArray())]);
        Matrix sums = Products.Multiply(Matrix.FromRows([.. coarse.Select(feature => feature.Values)]), weighted.Transposed);
        return coarse.Select((feature, at) =>
        {
            Feature partner = partners[TensorPrimitives.IndexOfMaxMagnitude<double>(sums.Row(at))];
            return (new Move(PartKind.Product, feature, partner), Part.Product(feature, partner).Columns[0]);
        });
    }
}
