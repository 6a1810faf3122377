using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Flow;

/// <summary>Learns from one regime's lessons what real flows look like, and how wide the interval must be.</summary>
internal static class RegimeFit
{
    private const double Coverage = 0.95;
    private const int Rounds = 40;

    /// <summary>The range of sound readings, with wide margins for flows unlike the library's.</summary>
    public static Regime Envelope(Lesson[] lessons, int probes)
    {
        return new Regime
        {
            Lowest = Math.Min(0.15, lessons.Min(lesson => lesson.Lowest) - 0.15),
            Highest = 1.25 * lessons.Max(lesson => lesson.Highest),
            MisfitLimit = 2 * Math.Max(lessons.Max(lesson => lesson.Reading.Misfit), 0.25 * probes),

            // Viscosity smooths a laminar profile, so it may be far from the parabola and yet have no detail.
            MisfitPerDistortion = lessons[0].Section.IsLaminar ? 0.7 : 3,
        };
    }

    /// <summary>Fits the three parts of the variance to held-out errors by likelihood, then widens them until the interval covers enough.</summary>
    public static Regime WithInterval(this Regime regime, Lesson[] lessons, double[] errors, double suspectThreshold)
    {
        double[][] causes = Array.ConvertAll(lessons, lesson => new[] { Math.Pow(lesson.Reading.Bulk, 2), Math.Pow(lesson.Reading.Flatness, 2), lesson.Reading.Misfit });
        double[] known = Array.ConvertAll(lessons, lesson => lesson.ProfileVariance + lesson.Reading.DoubtVariance(regime, suspectThreshold));
        double[] squares = Array.ConvertAll(errors, error => error * error);

        // No part may vanish: a library cannot show every way in which a distortion misleads.
        double[] least = [1e-6, 2e-4, 2e-6];
        double[] parts = [squares.Average() + least[0], 10 * least[1], 10 * least[2]];
        for (int round = 0; round < Rounds; round++)
        {
            parts = [.. Improve(parts, causes, known, squares).Zip(least, Math.Max)];
        }

        double widening = Math.Max(1, causes
            .Select((cause, row) => ((squares[row] / Math.Pow(Interval.NormalReach, 2)) - known[row]) / TensorPrimitives.Dot<double>(cause, parts))
            .Quantile(Coverage));
        return regime with { UnseenVariance = widening * parts[0], VariancePerFlatnessSquared = widening * parts[1], VariancePerMisfit = widening * parts[2] };
    }

    /// <summary>One multiplicative step, which raises the likelihood and keeps every part positive.</summary>
    private static double[] Improve(double[] parts, double[][] causes, double[] known, double[] squares)
    {
        double[] observed = new double[parts.Length], expected = new double[parts.Length];
        for (int row = 0; row < causes.Length; row++)
        {
            double inverse = 1 / (known[row] + TensorPrimitives.Dot<double>(causes[row], parts));
            for (int part = 0; part < parts.Length; part++)
            {
                observed[part] += causes[row][part] * squares[row] * inverse * inverse;
                expected[part] += causes[row][part] * inverse;
            }
        }

        return [.. parts.Select((value, part) => expected[part] > 1e-6 ? value * Math.Sqrt(observed[part] / expected[part]) : 0)];
    }
}
