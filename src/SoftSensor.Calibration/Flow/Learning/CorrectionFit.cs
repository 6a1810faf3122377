using MathNet.Numerics.LinearAlgebra;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Flow.Learning;

/// <summary>A correction, with the relative error that it leaves in each sample when fitted without that sample's kind.</summary>
/// <param name="Correction">Fitted to all the samples.</param>
/// <param name="HeldOutErrors">One for each sample.</param>
/// <param name="Loss">Their weighted sum of squares.</param>
internal sealed record CorrectionFit(ShapeCorrection Correction, double[] HeldOutErrors, double Loss)
{
    /// <summary>A larger set of terms must cut the held-out loss to this share of a smaller one's.</summary>
    private const double RequiredGain = 0.95;

    /// <summary>Shrinks terms that nearly repeat each other.</summary>
    private const double Ridge = 0.05;

    /// <summary>For each sample. It holds at zero a term that this layout cannot see.</summary>
    private const double AbsoluteRidge = 1e-8;

    /// <summary>No correction is more than this many times the largest that the library called for.</summary>
    private const double LimitMargin = 1.25;

    /// <summary>
    /// Up to about this flatness or tilt, a turbulent profile is a disturbed boundary layer, whose unseen part follows from what is
    /// seen. Beyond it the flow has separated, so the correction fades and such samples count for less.
    /// </summary>
    private const double MildDistortion = 0.1;

    // Behind a turbulent bend the error goes with flatness and tilt. In laminar flow it goes with how far the parabola has formed.
    private static readonly int[][] TurbulentTerms = [[0], [0, 1], [0, 1, 2, 3]];
    private static readonly int[][] LaminarTerms = [[2, 3]];

    public static CorrectionFit None(CalibrationSample[] samples) => With([], samples);

    /// <summary>Takes each larger set of terms only if it does better on kinds of fitting that it has not seen.</summary>
    public static CorrectionFit Best(CalibrationSample[] samples) => (samples[0].Section.IsLaminar ? LaminarTerms : TurbulentTerms)
        .Select(terms => With(terms, samples))
        .Aggregate(None(samples), (best, next) => next.Loss < RequiredGain * best.Loss ? next : best);

    private static double FadeOf(CalibrationSample sample) => sample.Section.IsLaminar ? 0 : 1 / (MildDistortion * MildDistortion);

    private static double WeightOf(CalibrationSample sample) =>
        1 / (1 + (FadeOf(sample) * ((sample.Reading.Flatness * sample.Reading.Flatness) + sample.Reading.TiltSquared)));

    private static CorrectionFit With(int[] terms, CalibrationSample[] samples)
    {
        ShapeCorrection whole = Solve(terms, samples);
        var without = samples.Select(sample => sample.Source.Fold).Distinct().ToDictionary(
            fold => fold,
            fold => Array.FindAll(samples, sample => sample.Source.Fold != fold) is [_, ..] rest ? Solve(terms, rest) : whole);
        double[] errors = Array.ConvertAll(samples, sample => without[sample.Source.Fold].Apply(sample.Reading) - 1);
        return new CorrectionFit(whole, errors, samples.Zip(errors, (sample, error) => WeightOf(sample) * error * error).Sum());
    }

    private static ShapeCorrection Solve(int[] terms, CalibrationSample[] samples)
    {
        if (terms.Length == 0)
        {
            return default;
        }

        double fade = FadeOf(samples[0]);
        ShapeCorrection[] units = Array.ConvertAll(terms, term => Of([term], [1], limit: 1e6, fade));
        var design = Matrix<double>.Build.Dense(
            samples.Length, terms.Length, (row, term) => units[term].Apply(samples[row].Reading) - samples[row].Reading.Bulk);
        Matrix<double> weighted = design.MapIndexed((row, _, value) => WeightOf(samples[row]) * value);
        var wanted = Vector<double>.Build.Dense(samples.Length, row => 1 - samples[row].Reading.Bulk);
        Matrix<double> normal = weighted.TransposeThisAndMultiply(design);
        normal.SetDiagonal((normal.Diagonal() * (1 + Ridge)) + (samples.Length * AbsoluteRidge));
        Vector<double> coefficients = normal.Cholesky().Solve(weighted.TransposeThisAndMultiply(wanted));
        return Of(terms, [.. coefficients], LimitMargin * (design * coefficients).AbsoluteMaximum(), fade);
    }

    private static ShapeCorrection Of(int[] terms, double[] coefficients, double limit, double fade)
    {
        return new ShapeCorrection(Coefficient(0), Coefficient(1), Coefficient(2), Coefficient(3), limit, fade);

        double Coefficient(int term) => Array.IndexOf(terms, term) is >= 0 and int index ? coefficients[index] : 0;
    }
}
