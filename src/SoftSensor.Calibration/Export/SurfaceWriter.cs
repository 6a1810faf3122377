using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Export;

/// <summary>
/// Writes a kriging surface as the constants of <c>kriging.c</c>. Where the trend has an unknown constant, a constant in the
/// covariances changes nothing. So it is taken out here, in doubles, and singles keep about two more digits.
/// </summary>
/// <param name="c">The file.</param>
/// <param name="name">What the constants' names start with.</param>
/// <param name="surface">The mean.</param>
/// <param name="block">Offsets to average over, if any.</param>
internal sealed class SurfaceWriter(CSource c, string name, Surface surface, PointSet? block)
{
    private readonly Covariance[] terms = [.. (block is null ? surface.Covariance : surface.Covariance.WithoutNugget())?.Terms ?? []];
    private readonly bool isCentred = surface.Trend.Contains([]) && surface.Covariance.Terms.All(term => term is CovarianceTerm);
    private readonly PointSet points = surface.Points;

    private double Constant => isCentred ? terms.Sum(term => term.VarianceAt(points[0])) : 0;

    /// <param name="centre">Where the trend's coordinates are measured from, if not from 0.</param>
    public string WriteMean(double[]? centre = null)
    {
        Trend trend = surface.Trend;
        IEnumerable<double> powers = Enumerable.Range(0, trend.TermCount)
            .SelectMany(term => Enumerable.Range(0, points.Dimension).Select(input => (double)trend.PowerOf(term, input)));
        c.Scratch = trend.TermCount + points.Count;
        return c.Struct(
            "surface", name,
            ("dimension", points.Dimension), ("point_count", points.Count), ("term_count", terms.Length),
            ("monomial_count", trend.TermCount), ("offset_count", block?.Count ?? 0),
            ("points", c.Array("real", $"{name}_points", [.. points.Coordinates])),
            ("weights", c.Array("real", $"{name}_weights", surface.Weights)),
            ("terms", c.Structs("covariance_term", $"{name}_terms", terms.Select(Term))),
            ("powers", c.Array("uint8_t", $"{name}_powers", powers)),
            ("centre", c.Array("real", $"{name}_centre", centre ?? new double[points.Dimension])),
            ("coefficients", c.Array("real", $"{name}_coefficients", surface.Coefficients)),
            ("offsets", c.Array("real", $"{name}_offsets", block?.Coordinates.ToArray() ?? [])),
            ("known_mean", trend.Mean + (Constant * surface.Weights.Sum())));
    }

    /// <summary>The variance before any data. Cokriging asks for the output by an indicator after the inputs.</summary>
    public double PriorVariance(int inputs) => -Constant + (block is null
        ? surface.Covariance.VarianceAt([.. Enumerable.Range(0, points.Dimension).Select(at => at == inputs ? 1.0 : 0)])
        : surface.Covariance.BlockVariance(block));

    /// <summary>The variance's rows over the features. They substitute forwards, which keeps more digits than an inverse would.</summary>
    public string WriteFactor(KrigingSystem system)
    {
        (Matrix inverse, Matrix? shift, Matrix h, Matrix j) = isCentred ? system.VarianceFormLess(Constant) : system.VarianceForm();
        var factor = new Matrix(inverse.Rows, inverse.Rows);
        Triangular.Invert(inverse, factor);
        List<double> cells = [];
        for (int row = 0; row < factor.Rows; row++)
        {
            double[] own = [.. shift?.Row(row).ToArray() ?? new double[j.Rows], .. factor.Row(row)[..row].ToArray().Select(x => -x), 1];
            cells.AddRange(own.Select(cell => cell / factor[row, row]));
        }

        // The trend's rows were on the covariances k, which substitution has replaced by v, where k = L v - Shift f.
        for (int row = 0; row < j.Rows; row++)
        {
            double[] shifted = shift?.TransposeTimes(h.Row(row)) ?? new double[j.Rows];
            cells.AddRange([.. j.Row(row).ToArray().Zip(shifted, (own, moved) => own - moved), .. factor.TransposeTimes(h.Row(row))]);
        }

        return c.Array("real", $"{name}_factor", cells);
    }

    private (string, object)[] Term(Covariance covariance)
    {
        (CovarianceTerm term, IEnumerable<double> sills) = covariance switch
        {
            CovarianceTerm plain => (plain, []),
            CoregionalCovariance shared => (shared.Shape, Enumerable.Range(0, points.Count)
                .Select(point => shared.Sill(0, points[point][^shared.Structure.VariableCount..].IndexOf(1)))),
            _ => throw new NotSupportedException($"{covariance.GetType().Name} has no C."),
        };
        (double[] rates, double[] exponents) = (new double[points.Dimension], new double[points.Dimension]);
        Array.Fill(exponents, term.Exponents.IsEmpty ? 1 : term.ExponentAt(0));
        for (int slot = 0; slot < term.InputCount(points.Dimension); slot++)
        {
            rates[term.InputAt(slot)] = 1 / term.LengthScaleAt(slot);
            exponents[term.InputAt(slot)] = term.Exponents.IsEmpty ? 1 : term.ExponentAt(slot);
        }

        return
        [
            ("family", CText.Constant(term.Family.ToString())), ("variance", c.RealOf(term.Variance.Value)),
            ("at_zero", !isCentred && term.RequiredTrendDegree < 0), ("rates", c.Array("real", $"{name}_rates", rates)),
            ("exponents", c.Array("real", $"{name}_exponents", exponents.All(exponent => exponent == 1) ? [] : exponents)),
            ("sills", c.Array("real", $"{name}_sills", sills)),
        ];
    }
}
