using SoftSensor.Kriging;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting;

/// <summary>The two members of <see cref="AutoFit"/>. Each is a smooth Matérn 5/2 term plus a rougher one.</summary>
internal enum NestedKind
{
    /// <summary>Fits a warp of the output. Its rough term is exp(-Σ |d| / length), which follows kinks and steps along single inputs.</summary>
    Warped,

    /// <summary>Lets the logarithm of the noise vary linearly with the inputs. Its rough term is a Matérn 3/2.</summary>
    UnevenNoise,
}

/// <summary>A kriging model with the way that it sees the data.</summary>
/// <param name="Model">The covariance, and the noise in the middle of the data.</param>
/// <param name="Warp">Is applied to the values.</param>
/// <param name="NoiseSlopes">How the logarithm of the noise changes with each coordinate.</param>
internal sealed record NestedModel(KrigingModel Model, Warp Warp, double[] NoiseSlopes)
{
    /// <summary>Noise stops changing this many standard deviations out, so that one wild input cannot make a row exact or worthless.</summary>
    public static double Lever(double coordinate) => Math.Clamp(coordinate, -3, 3);

    public Observations Observe(Observations plain)
    {
        double[] values = new double[plain.Count], noiseScale = new double[plain.Count];
        for (int row = 0; row < plain.Count; row++)
        {
            ReadOnlySpan<double> point = plain.Points[row];
            double logScale = 0;
            for (int input = 0; input < NoiseSlopes.Length; input++)
            {
                logScale += NoiseSlopes[input] * Lever(point[input]);
            }

            (values[row], noiseScale[row]) = (Warp.Apply(plain.Values[row]), Math.Exp(logScale));
        }

        return new Observations(plain.Points, values, noiseScale);
    }
}
