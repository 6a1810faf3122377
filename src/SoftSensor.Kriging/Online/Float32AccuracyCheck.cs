using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Kriging.Online;

namespace SoftSensor.Kriging;

/// <summary>
/// Decides whether a model's variance may be computed in singles, by comparing with doubles on, between and beyond the support
/// points. An interval may be 1% too wide, but only 0.1% too narrow.
/// </summary>
internal sealed class Float32AccuracyCheck
{
    // A quarter of the tighter bound, either way, since the probes are only a sample of the rounding errors.
    private const double MaxWidthError = 0.001 / 4;

    private readonly Predictor exact;
    private readonly double[] probes;
    private readonly Prediction[] truths;

    public Float32AccuracyCheck(Predictor exact)
    {
        this.exact = exact;
        probes = [.. CheckPoints.Around(exact.Support).SelectMany(probe => probe)];
        truths = Probe(exact);
    }

    /// <summary>
    /// A generalised covariance grows with distance, so no set of probes bounds its errors; and a covariance that is not the same
    /// everywhere has coordinates, such as a variable's index, that cannot be interpolated.
    /// </summary>
    public static bool IsWorthTrying(Predictor exact, double noise) =>
        noise > 0 && exact.Support.Count >= CheckPoints.MinSupport && exact.Covariance.RequiredTrendDegree < 0
            && exact.PriorVariance is not null;

    /// <summary>The average features of some support points.</summary>
    public double[] TypicalFeatures()
    {
        Features features = exact.Features;
        double[] average = new double[features.Length], values = new double[features.Length], scratch = new double[features.ScratchLength];
        for (int probe = 0; probe < CheckPoints.OfEachKind; probe++)
        {
            features.Fill(exact.Support[(int)((long)probe * exact.Support.Count / CheckPoints.OfEachKind)], values, scratch);
            Spans.AddScaled(values, 1.0 / CheckPoints.OfEachKind, average);
        }

        return average;
    }

    public bool KeepsWidth(Predictor cheap, double noise) =>
        truths.Zip(Probe(cheap), (truth, found) => Math.Sqrt((found.Variance + noise) / (truth.Variance + noise)))
            .All(ratio => Math.Abs(ratio - 1) <= MaxWidthError);

    private Prediction[] Probe(Predictor predictor)
    {
        var predictions = new Prediction[probes.Length / exact.Support.Dimension];
        predictor.CreateEvaluator().PredictMany(probes, predictions);
        return predictions;
    }
}
