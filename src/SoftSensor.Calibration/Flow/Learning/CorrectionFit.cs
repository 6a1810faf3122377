using MathNet.Numerics.LinearAlgebra;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Flow;

/// <summary>A correction, with the relative error that it leaves in each lesson when fitted without that lesson's flow.</summary>
internal sealed record CorrectionFit(ShapeCorrection Correction, double[] HeldOutErrors)
{
    /// <summary>A larger set of terms must cut the held-out squared error to this share of a smaller one's.</summary>
    private const double RequiredGain = 0.9;
    private const double Ridge = 0.05;

    // Behind a turbulent bend the error goes with flatness and tilt. In laminar flow it goes with how far the parabola has formed.
    private static readonly int[] TurbulentTerms = [0, 1];
    private static readonly int[] LaminarTerms = [2, 3];
    private static readonly int[] AllTerms = [0, 1, 2, 3];

    public double MeanSquare => HeldOutErrors.Average(error => error * error);

    public static CorrectionFit None(Lesson[] lessons) => With([], lessons);

    /// <summary>Takes no terms, the regime's usual two, or all four, by how each does on flows that it has not seen.</summary>
    public static CorrectionFit Best(Lesson[] lessons)
    {
        CorrectionFit usual = With(lessons[0].Section.IsLaminar ? LaminarTerms : TurbulentTerms, lessons);
        int flows = lessons.DistinctBy(lesson => lesson.Section.FlowKey).Count();
        CorrectionFit[] larger = flows > AllTerms.Length ? [usual, With(AllTerms, lessons)] : [usual];
        return larger.Aggregate(None(lessons), (best, next) => next.MeanSquare < RequiredGain * best.MeanSquare ? next : best);
    }

    private static CorrectionFit With(int[] terms, Lesson[] lessons)
    {
        ShapeCorrection whole = Solve(terms, lessons);
        var without = lessons.Select(lesson => lesson.Section.FlowKey).Distinct().ToDictionary(
            flow => flow,
            flow => lessons.Where(lesson => lesson.Section.FlowKey != flow).ToArray() is [_, ..] rest ? Solve(terms, rest) : whole);
        return new CorrectionFit(whole, Array.ConvertAll(lessons, lesson => without[lesson.Section.FlowKey].Apply(lesson.Reading) - 1));
    }

    private static ShapeCorrection Solve(int[] terms, Lesson[] lessons)
    {
        if (terms.Length == 0)
        {
            return default;
        }

        ShapeCorrection[] units = Array.ConvertAll(terms, term => Of([term], [1], limit: 1e6));
        var design = Matrix<double>.Build.Dense(lessons.Length, terms.Length, (row, term) => units[term].Apply(lessons[row].Reading) - lessons[row].Reading.Bulk);
        var wanted = Vector<double>.Build.Dense(lessons.Length, row => 1 - lessons[row].Reading.Bulk);
        Matrix<double> normal = design.TransposeThisAndMultiply(design);

        // The absolute part holds at zero a term that this layout cannot see.
        normal.SetDiagonal((normal.Diagonal() * (1 + Ridge)) + (lessons.Length * 1e-8));
        Vector<double> coefficients = normal.Cholesky().Solve(design.TransposeThisAndMultiply(wanted));
        return Of(terms, [.. coefficients], 1.25 * (design * coefficients).AbsoluteMaximum());
    }

    private static ShapeCorrection Of(int[] terms, double[] coefficients, double limit)
    {
        return new ShapeCorrection(Coefficient(0), Coefficient(1), Coefficient(2), Coefficient(3), limit);

        double Coefficient(int term) => Array.IndexOf(terms, term) is >= 0 and int index ? coefficients[index] : 0;
    }
}
