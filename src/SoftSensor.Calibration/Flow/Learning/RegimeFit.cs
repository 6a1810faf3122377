using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using SoftSensor.Calibration.Flow.Meters;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Flow.Learning;

/// <summary>Learns from one regime's samples what real flows look like, and how wide the interval must be.</summary>
internal static class RegimeFit
{
    private const double Coverage = 0.95;
    private const int Rounds = 40;
    private const double MaxWidening = 1000;

    /// <summary>A probe below this share of its developed speed is dead or in separated flow, so its reading is screened.</summary>
    private const double LowestUsual = 0.15;

    /// <summary>The share of the samples whose fastest probe counts as usual. The rest are jets.</summary>
    private const double UsualShare = 0.95;

    /// <summary>Flows unlike the library's may go this many times as far in any one feature, and twice as far in a square.</summary>
    private const double Margin = 1.25, MisfitMargin = 2;

    /// <summary>The misfit for each probe that is never irregular, whatever few sections a layout happens to see well.</summary>
    private const double MinMisfitLimit = 0.25;

    /// <summary>Noise moves the flatness and the tilt by less than this many times one probe's error.</summary>
    private const double NoiseInShape = 1;

    /// <summary>Viscosity smooths a laminar profile, so it may be far from the parabola and yet have no detail.</summary>
    private const double LaminarMisfitPerDistortion = 0.7, TurbulentMisfitPerDistortion = 3;

    /// <summary>No part of the variance may vanish: a library cannot show every way in which a distortion misleads.</summary>
    private static readonly double[] MinParts = [1e-6, 2e-4, 2e-6];

    /// <summary>The range of faultless readings, with margins for flows unlike the library's.</summary>
    public static Regime Envelope(CalibrationSample[] samples, Meter meter)
    {
        double noise = NoiseInShape * Math.Max(meter.Noise.Relative, ProbeNoise.Ordinary);
        return new Regime
        {
            Lowest = LowestUsual,
            Highest = samples.Select(sample => sample.Highest).Quantile(UsualShare),
            MisfitLimit = MisfitMargin * Math.Max(samples.Max(sample => sample.Reading.Misfit), MinMisfitLimit * meter.Probes.Count),
            MisfitPerDistortion = samples[0].Section.IsLaminar ? LaminarMisfitPerDistortion : TurbulentMisfitPerDistortion,
            Shapes = new KnownShapes(
                -Bound(reading => -reading.Flatness),
                Bound(reading => reading.Flatness - (KnownShapes.FlatnessPerTilt * reading.Tilt)),
                Bound(reading => reading.Tilt)),
        };

        // Even a library with none of a feature must leave room for some, as developed flow in a real pipe has.
        double Bound(Func<ProfileFeatures, double> feature) =>
            (Margin * Math.Max(samples.Max(sample => feature(sample.Reading) / sample.Reading.Bulk), 2 * ProbeNoise.Ordinary)) + noise;
    }

    public static Regime WithInterval(this Regime regime, CalibrationSample[] samples, CorrectionFit fit, ProbeRules rules)
    {
        double[] parts = FitVariance(regime, samples, fit.HeldOutErrors, rules, hasUnseenPart: true);
        return regime with
        {
            Correction = fit.Correction,
            UnseenVariance = parts[0],
            VariancePerFlatnessSquared = parts[1],
            VariancePerMisfit = parts[2],
        };
    }

    /// <summary>
    /// Behind a fitting a flow can be turbulent below Reynolds 2000, and then looks like a distorted laminar one. So the parts
    /// of the laminar interval that grow with the distortion must cover such flows too. A parabola is laminar, and is left alone.
    /// </summary>
    public static Regime AllowingTurbulence(this Regime laminar, CalibrationSample[] slowTurbulence, ProbeRules rules)
    {
        // The correction was learned from laminar flows alone, so the interval also holds the flow without it.
        laminar = laminar with { VariancePerCorrectionSquared = 1 / (Interval.Z95 * Interval.Z95) };
        CalibrationSample[] regular = Array.FindAll(slowTurbulence, sample => laminar.Shapes.Excess(sample.Reading) <= 0);
        if (regular.Length == 0)
        {
            return laminar;
        }

        double[] errors = Array.ConvertAll(regular, sample => laminar.Correction.Apply(sample.Reading) - 1);
        double[] parts = FitVariance(laminar, regular, errors, rules, hasUnseenPart: false);
        return laminar with
        {
            VariancePerFlatnessSquared = Math.Max(laminar.VariancePerFlatnessSquared, parts[1]),
            VariancePerMisfit = Math.Max(laminar.VariancePerMisfit, parts[2]),
        };
    }

    /// <summary>Fits the variance's three parts to errors by likelihood, then widens them until they cover enough.</summary>
    private static double[] FitVariance(Regime regime, CalibrationSample[] samples, double[] errors, ProbeRules rules, bool hasUnseenPart)
    {
        ProfileFeatures[] readings = Array.ConvertAll(samples, sample => sample.Reading);
        double[][] causes = Array.ConvertAll(
            readings, one => new[] { hasUnseenPart ? one.Bulk * one.Bulk : 0, one.Flatness * one.Flatness, one.Misfit });
        double[] known = Array.ConvertAll(
            readings,
            one => one.Node.RelativeVariance + regime.UnseenVariance + one.FaultVariance(rules.UncertainFrom * one.ExpectedMisfit(regime)));
        double[] squares = Array.ConvertAll(errors, error => error * error);
        double[] parts = [squares.Average() + MinParts[0], 10 * MinParts[1], 10 * MinParts[2]];
        for (int round = 0; round < Rounds; round++)
        {
            parts = [.. Improve(parts, causes, known, squares).Zip(MinParts, Math.Max)];
        }

        double zSquared = Interval.Z95 * Interval.Z95;
        double widening = causes
            .Select((cause, row) => ((squares[row] / zSquared) - known[row]) / TensorPrimitives.Dot<double>(cause, parts))
            .Quantile(Coverage);

        // A layout that sees no distortion at all has nothing to widen.
        return Array.ConvertAll(parts, part => widening is > 1 and < MaxWidening ? widening * part : part);
    }

    /// <summary>One multiplicative step, which raises the likelihood and keeps every part positive.</summary>
    public static double[] Improve(double[] parts, double[][] causes, double[] known, double[] squares)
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
