using MathNet.Numerics.Distributions;
using SoftSensor.Calibration.Fitting.Logs.Lagged;
using SoftSensor.Memory.Kriged;

namespace SoftSensor.Calibration.Fitting.Logs.Kriged;

/// <summary>What training adjusts of a <see cref="ProjectedField"/> and its trend, or a gradient or moment of the same shape.</summary>
internal sealed class FieldParameters(int width, int points)
{
    public const int Dimensions = ProjectedField.Dimensions, Drives = ProjectedField.Drives;

    // The projection starts from the present inputs, and finds its own way into their past.
    private const double PresentSpread = 3, PastSpread = 0.3;

    public int Width => width;

    /// <summary>For each coordinate, a weight on each whitened state.</summary>
    public float[] Projection { get; } = new float[Dimensions * width];

    /// <summary>For each inducing point, its coordinates.</summary>
    public float[] Centres { get; } = new float[points * Dimensions];

    /// <summary>For each drive, a weight on each inducing point.</summary>
    public float[] Weights { get; } = new float[Drives * points];

    public float[] Trend { get; } = new float[width];

    public float[][] Parts => [Projection, Centres, Weights, Trend];

    /// <summary>A random projection that leans on the present inputs, with the inducing points at steps of the log.</summary>
    public static FieldParameters Start(LaggedLog log, int width, int points, Random random)
    {
        var start = new FieldParameters(width, points);
        for (int cell = 0; cell < start.Projection.Length; cell++)
        {
            double spread = cell % width <= log.InputCount ? PresentSpread / Math.Sqrt(log.InputCount) : PastSpread / Math.Sqrt(width);
            start.Projection[cell] = (float)Normal.Sample(random, 0, spread);
        }

        var states = log.At([.. Enumerable.Range(0, points).Select(_ => random.Next(log.Count))]);
        for (int cell = 0; cell < start.Centres.Length; cell++)
        {
            (int point, int axis) = Math.DivRem(cell, Dimensions);
            start.Centres[cell] = (float)Enumerable.Range(0, width).Sum(
                state => states[point, state] * start.Projection[(axis * width) + state]);
        }

        return start;
    }

    public FieldParameters Blank() => new(width, points);

    public FieldParameters Copy()
    {
        FieldParameters copy = Blank();
        foreach ((float[] source, float[] target) in Parts.Zip(copy.Parts))
        {
            source.CopyTo(target, 0);
        }

        return copy;
    }

    /// <summary>The field as a model stores it, with its share of the estimate in its weights.</summary>
    public ProjectedField ToField(LaggedLog log, double share) => new(
        [.. Projection.Chunk(width).Select(row => log.Unwhitened(row.Select(weight => (double)weight)))],
        [.. Enumerable.Range(0, Dimensions).Select(axis => Centres.Chunk(Dimensions).Select(point => point[axis]).ToArray())],
        [.. Weights.Select(weight => (float)(share * weight)).Chunk(points)]);
}
