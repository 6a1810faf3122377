using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Calibration.Fitting.Steady;

/// <summary>
/// The terms of a trend that some rows can tell apart. The others, as of collinear inputs or the square of a two-level one, add nothing.
/// </summary>
/// <param name="Trend">The terms that are kept.</param>
/// <param name="Dropped">The indices of the wanted terms that are left out.</param>
/// <param name="Basis">An orthonormal basis of the kept terms at the rows.</param>
internal sealed record TrendChoice(Trend Trend, IReadOnlyList<int> Dropped, IReadOnlyList<double[]> Basis)
{
    private const double Tolerance = 1e-6;

    public static TrendChoice Of(Trend wanted, PointSet points)
    {
        var terms = new Matrix(points.Count, wanted.TermCount);
        for (int row = 0; row < points.Count; row++)
        {
            wanted.Evaluate(points[row], terms.Row(row));
        }

        List<double[]> basis = [];
        int[] dropped = [.. Enumerable.Range(0, wanted.TermCount).Where(term => !TryAdd(terms.Column(term), basis))];
        var kept = wanted.Exponents.Where((_, term) => !dropped.Contains(term)).Select(term => term.AsEnumerable());
        return new TrendChoice(dropped is [] ? wanted : Trend.Monomials(kept), dropped, basis);
    }

    /// <summary>What least squares on the trend leaves of some values.</summary>
    public double[] Residuals(IEnumerable<double> values) => Residuals([.. values], Basis);

    private static double[] Residuals(double[] rest, IReadOnlyList<double[]> basis)
    {
        foreach (double[] direction in basis)
        {
            Spans.AddScaled(direction, -Spans.Dot(direction, rest), rest);
        }

        return rest;
    }

    private static bool TryAdd(double[] term, List<double[]> basis)
    {
        double[] rest = Residuals(Residuals([.. term], basis), basis);
        double length = Math.Sqrt(Spans.Dot(rest, rest));
        bool isNew = length > Tolerance * Math.Sqrt(Spans.Dot(term, term));
        if (isNew)
        {
            basis.Add(Array.ConvertAll(rest, value => value / length));
        }

        return isNew;
    }
}
