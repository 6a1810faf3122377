using System.Runtime.CompilerServices;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Kriging.Online;

/// <summary>Applies a <see cref="Predictor"/> to finite points without allocating. It belongs to one thread at a time.</summary>
internal sealed class Evaluator(Predictor predictor)
{
    // What a variance that overflows becomes, so far out that the point's powers do.
    private const double MaxVariance = 1e300;

    private readonly Features features = predictor.Features;
    private readonly int dimension = predictor.Support.Dimension;
    private readonly AlignedArray<double> values = new(predictor.Features.Length);
    private readonly AlignedArray<double> pointScratch = new(predictor.Features.ScratchLength);
    private readonly AlignedArray<double> formScratch = new(predictor.Form?.ScratchLength ?? 0);
    private readonly double[] variances = new double[QuadraticForm.BatchSize];
    private readonly double[] blockPoint = new double[predictor.Support.Dimension];
    private readonly double[] blockValues = new double[predictor.BlockOffsets is null ? 0 : predictor.Features.Length];

    [MethodImpl(Simd.Inline)]
    public double Mean(ReadOnlySpan<double> point) => Mean(point, keepsFeatures: false);

    /// <summary>The mean, with the same bits as the mean alone, and the noise-free variance.</summary>
    public Prediction Predict(ReadOnlySpan<double> point)
    {
        Prediction prediction = default;
        PredictMany(point, new Span<Prediction>(ref prediction));
        return prediction;
    }

    /// <summary>Predicts at points laid end to end, faster than <see cref="Predict"/> and with the same bits.</summary>
    [MethodImpl(Simd.Hot)]
    public void PredictMany(ReadOnlySpan<double> points, Span<Prediction> predictions)
    {
        Block.Require(points.Length == predictions.Length * dimension);
        QuadraticForm form = predictor.Form ?? throw new InvalidOperationException("This predictor was compiled without its variance.");
        for (int first = 0; first < predictions.Length; first += QuadraticForm.BatchSize)
        {
            Span<Prediction> batch = predictions.Slice(first, Math.Min(QuadraticForm.BatchSize, predictions.Length - first));
            for (int slot = 0; slot < batch.Length; slot++)
            {
                ReadOnlySpan<double> point = points.Slice((first + slot) * dimension, dimension);
                batch[slot] = new Prediction(Mean(point, keepsFeatures: true), 0);
                variances[slot] =
                    (predictor.PriorVariance ?? predictor.Covariance.VarianceAt(point)) + form.Take(values.Span, slot, formScratch.Span);
            }

            form.AddSquares(variances.AsSpan(0, batch.Length), formScratch.Span);
            for (int slot = 0; slot < batch.Length; slot++)
            {
                double variance = variances[slot];
                batch[slot] = new Prediction(batch[slot].Mean, Math.Abs(variance) < MaxVariance ? Math.Max(variance, 0) : MaxVariance);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private double Mean(ReadOnlySpan<double> point, bool keepsFeatures) =>
        predictor.BlockOffsets is { } offsets
            ? BlockMean(point, offsets)
            : features.Fill(point, values.Span, pointScratch.Span, keepsFeatures);

    private double BlockMean(ReadOnlySpan<double> centre, PointSet offsets)
    {
        double sum = 0;
        values.Span.Clear();
        for (int index = 0; index < offsets.Count; index++)
        {
            centre.CopyTo(blockPoint);
            Spans.AddScaled(offsets[index], 1, blockPoint);
            sum += features.Fill(blockPoint, blockValues, pointScratch.Span);
            Spans.AddScaled(blockValues, 1.0 / offsets.Count, values.Span);
        }

        return sum / offsets.Count;
    }
}
