using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Calibration.Fitting.Selecting;

/// <summary>A way to extend a trial model.</summary>
/// <param name="Kind">A line or a curve in the first feature, or the product of both.</param>
/// <param name="First">The feature.</param>
/// <param name="Second">The other feature of a product, or the first again.</param>
internal readonly record struct Move(PartKind Kind, Feature First, Feature Second)
{
    public Feature[] Features => First == Second ? [First] : [First, Second];

    /// <summary>The parts that it needs and a model lacks.</summary>
    public Part[] PartsFor(TrialModel model, Sample sample)
    {
        Part[] own = Kind switch { PartKind.Curve => [Part.Curve(First)], PartKind.Product => [Part.Product(First, Second)], _ => [] };
        return [.. Features.SelectMany(feature => new[] { Part.Line(feature, sample), Part.Coordinate(feature) }).Concat(own)
            .Where(part => !model.Parts.Any(part.IsSameAs))];
    }
}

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

    /// <summary>Each move, the evidence that it would gain, and the variance that it would explain.</summary>
    /// <param name="model">The model to extend.</param>
    /// <param name="solved">The likelihood, last evaluated for that model.</param>
    public IEnumerable<(Move Move, double Gain, double Variance)> For(TrialModel model, TrialLikelihood solved)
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
            return (test.Move, (score - 1 - Math.Log(score)) / 2, score / precision);
        })];
    }

    /// <summary>For each feature, its product with the partner that best follows what the model has left unexplained.</summary>
    private IEnumerable<(Move, double[])> BestProducts(Feature[] partners, double[] weights)
    {
        if (partners.Length == 0 || coarse.Length == 0)
        {
            return [];
        }

        Matrix weighted = Matrix.FromRows([.. partners.Select(partner => partner.Values.Zip(weights, (x, weight) => x * weight).ToArray())]);
        Matrix sums = Products.Multiply(Matrix.FromRows([.. coarse.Select(feature => feature.Values)]), weighted.Transposed);
        return coarse.Select((feature, at) =>
        {
            Feature partner = partners[System.Numerics.Tensors.TensorPrimitives.IndexOfMaxMagnitude<double>(sums.Row(at))];
            return (new Move(PartKind.Product, feature, partner), Part.Product(feature, partner).Columns[0]);
        });
    }
}
