using SoftSensor.Kriging.Online;

namespace SoftSensor.Kriging;

/// <summary>
/// A <see cref="KrigingSystem"/> laid out for the vector loops. It predicts what the system does, in doubles, many times faster and
/// without allocating. It belongs to one thread at a time: give each its own <see cref="Copy"/>.
/// </summary>
public sealed class KrigingPredictor
{
    private readonly Predictor compiled;
    private readonly Evaluator evaluator;

    /// <summary>Compiles a system, in time that grows with the cube of its observations.</summary>
    public KrigingPredictor(KrigingSystem system)
        : this(Predictor.Compile(system ?? throw new ArgumentNullException(nameof(system))))
    {
    }

    private KrigingPredictor(Predictor compiled) => (this.compiled, evaluator) = (compiled, compiled.CreateEvaluator());

    /// <summary>The coordinates of a point.</summary>
    public int Dimension => compiled.Support.Dimension;

    /// <summary>A predictor for another thread, which shares the compiled tables.</summary>
    public KrigingPredictor Copy() => new(compiled);

    /// <summary>The mean alone, whose cost grows only in step with the observations.</summary>
    public double Mean(params ReadOnlySpan<double> point) => evaluator.Mean(Checked(point, 1, nameof(point)));

    /// <summary>The mean and the noise-free variance.</summary>
    public Prediction Predict(params ReadOnlySpan<double> point) => evaluator.Predict(Checked(point, 1, nameof(point)));

    /// <summary>Predicts at points laid end to end, faster than one at a time and with the same results.</summary>
    public void PredictMany(ReadOnlySpan<double> points, Span<Prediction> predictions) =>
        evaluator.PredictMany(Checked(points, predictions.Length, nameof(points)), predictions);

    private ReadOnlySpan<double> Checked(ReadOnlySpan<double> coordinates, int count, string name)
    {
        if (coordinates.Length != (long)count * Dimension)
        {
            throw new ArgumentException(
                $"Expected {Dimension} coordinates for each of {count} points, not {coordinates.Length} in all.", name);
        }

        foreach (double coordinate in coordinates)
        {
            _ = double.IsFinite(coordinate) ? 0 : throw new ArgumentException("Coordinates must be finite.", name);
        }

        return coordinates;
    }
}
