using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Export;

/// <summary>Writes solved kriging systems as the constants of <c>kriging.c</c>.</summary>
/// <param name="c">The file.</param>
/// <param name="prefix">What the constants' names start with.</param>
/// <param name="block">Offsets to average over, if any.</param>
internal sealed class SurfaceWriter(CSource c, string prefix, PointSet? block)
{
    /// <summary>The mean of a system, with its trend measured from its centre.</summary>
    public string Write(KrigingSystem system, string role) =>
        Write(Surface.Of(system) with { Coefficients = [.. system.CentredCoefficients] }, role, [.. system.TrendCentre]);

    public string Write(Surface surface, string role, double[]? centre = null)
    {
        (PointSet points, Trend trend, string name) = (surface.Points, surface.Trend, $"{prefix}_{role}");
        IEnumerable<int> coordinates = Enumerable.Range(0, points.Dimension);
        Covariance[] terms = [.. (block is null ? surface.Covariance : surface.Covariance.WithoutNugget())?.Terms ?? []];
        IEnumerable<double> powers =
            Enumerable.Range(0, trend.TermCount).SelectMany(term => coordinates.Select(input => (double)trend.PowerOf(term, input)));
        c.Scratch = trend.TermCount + points.Count;
        return c.Struct(
            "surface", name,
            ("dimension", points.Dimension), ("point_count", points.Count), ("term_count", terms.Length),
            ("monomial_count", trend.TermCount), ("offset_count", block?.Count ?? 0),
            ("points", c.Array("real", $"{name}_points", [.. points.Coordinates])),
            ("weights", c.Array("real", $"{name}_weights", surface.Weights)),
            ("terms", c.Structs("covariance_term", $"{name}_terms", terms.Select(term => Term(term, points, name)))),
            ("powers", c.Array("uint8_t", $"{name}_powers", powers)),
            ("centre", c.Array("real", $"{name}_centre", centre ?? new double[points.Dimension])),
            ("coefficients", c.Array("real", $"{name}_coefficients", surface.Coefficients)),
            ("offsets", c.Array("real", $"{name}_offsets", block?.Coordinates.ToArray() ?? [])),
            ("known_mean", trend.Mean));
    }

    /// <summary>The variance's rows over the features. They substitute forwards, which keeps more digits than an inverse would.</summary>
    public string WriteFactor(KrigingSystem system)
    {
        (Matrix inverse, Matrix? shift, Matrix h, Matrix j) = system.VarianceForm();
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

        return c.Array("real", $"{prefix}_factor", cells);
    }

    private (string, object)[] Term(Covariance covariance, PointSet points, string name)
    {
        (CovarianceTerm term, IEnumerable<double> sills) = covariance switch
        {
            CovarianceTerm plain => (plain, []),
            CoregionalCovariance shared => (shared.Shape, Enumerable.Range(0, points.Count)
                .Select(point => shared.Sill(0, points[point][^shared.Structure.VariableCount..].IndexOf(1)))),
            _ => throw new NotSupportedException($"{covariance.GetType().Name} has no C."),
        };
        (double[] rates, double[] exponents) = (new double[points.Dimension], [.. Enumerable.Repeat(1.0, points.Dimension)]);
        for (int slot = 0; slot < term.InputCount(points.Dimension); slot++)
        {
            rates[term.InputAt(slot)] = 1 / term.LengthScaleAt(slot);
            exponents[term.InputAt(slot)] = term.Exponents.IsEmpty ? 1 : term.ExponentAt(slot);
        }

        return
        [
            ("family", CText.Constant(term.Family.ToString())), ("variance", c.RealOf(term.Variance.Value)),
            ("rates", c.Array("real", $"{name}_rates", rates)),
            ("exponents", c.Array("real", $"{name}_exponents", term.Family == CovarianceFamily.Power ? [term.ExponentAt(0)]
                : term.Exponents.IsEmpty ? [] : exponents)),
            ("sills", c.Array("real", $"{name}_sills", sills)),
        ];
    }
}
