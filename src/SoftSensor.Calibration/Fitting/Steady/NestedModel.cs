using SoftSensor.Kriging;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Steady;

/// <summary>
/// The members of <see cref="AutoFit"/>. Each is a smooth term plus a rough one: unless said otherwise a Matérn 5/2 and
/// exp(-Σ |d| / length), which follows kinks and steps along single inputs.
/// </summary>
internal enum NestedKind
{
    /// <summary>Fits a warp of the output.</summary>
    Warped,

    /// <summary>Lets the logarithm of the noise vary linearly with the inputs.</summary>
    UnevenNoise,

    /// <summary>Has heavy-tailed noise, and a squared exponential and a Matérn 3/2, which also suit smooth simulators.</summary>
    Robust,
}

/// <summary>A kriging model with the way that it sees the data.</summary>
/// <param name="Model">The covariance, and the noise in the middle of the data.</param>
/// <param name="Warp">Is applied to the values.</param>
/// <param name="NoiseSlopes">How the logarithm of the noise changes with each coordinate.</param>
internal sealed record NestedModel(KrigingModel Model, Warp Warp, double[] NoiseSlopes)
{
    /// <summary>What the noise of each row is multiplied by, where the model was tuned on every row and found some wild.</summary>
    public double[]? NoiseFactors { get; init; }

    /// <summary>False if the search for it ran out of steps.</summary>
    public bool Converged { get; init; } = true;

    /// <summary>
    /// Noise stops changing this many standard deviations out, so that one wild input cannot make a row exact or worthless.
    /// </summary>
    public static double NoiseRegressor(double coordinate) => Math.Clamp(coordinate, -3, 3);

    public Observations Observe(Observations plain)
    {
        double[] values = new double[plain.Count], noiseScale = new double[plain.Count];
        for (int row = 0; row < plain.Count; row++)
        {
            ReadOnlySpan<double> point = plain.Points[row];
            double logScale = 0;
            for (int input = 0; input < NoiseSlopes.Length; input++)
            {
                logScale += NoiseSlopes[input] * NoiseRegressor(point[input]);
            }

            (values[row], noiseScale[row]) = (Warp.Apply(plain.Values[row]), Math.Exp(logScale) * (NoiseFactors?[row] ?? 1));
        }

        return new Observations(plain.Points, values, noiseScale);
    }
}
