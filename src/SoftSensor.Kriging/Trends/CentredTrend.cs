using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Kriging;

/// <summary>
/// A trend's terms, measured from the middle of the data in every input where that spans the same functions. Powers of map
/// coordinates or time stamps are otherwise too alike to tell apart.
/// </summary>
internal sealed class CentredTrend
{
    private const double Tolerance = 1e-9;

    private readonly Trend trend;
    private readonly double[] centre;

    public CentredTrend(Trend trend, PointSet points)
    {
        KrigingException.ThrowIf(
            trend.Exponents.Any(term => term.Length > points.Dimension),
            $"The trend uses a coordinate that points of {points.Dimension} do not have.");
        this.trend = trend;
        centre = [.. Enumerable.Range(0, points.Dimension).Select(input => CanMove(input) ? points.Extent(input).Middle : 0)];
    }

    public ReadOnlySpan<double> Centre => centre;

    public double[] At(ReadOnlySpan<double> point)
    {
        Span<double> moved = stackalloc double[centre.Length];
        for (int input = 0; input < centre.Length; input++)
        {
            moved[input] = point[input] - centre[input];
        }

        double[] terms = new double[trend.TermCount];
        trend.Evaluate(moved, terms);
        return terms;
    }

    /// <summary>An orthonormal basis of the terms at some points, or a refusal that names the first term that adds nothing.</summary>
    public OrthonormalRows Basis(PointSet points)
    {
        KrigingException.ThrowIf(
            trend.TermCount > points.Count,
            $"The trend has {trend.TermCount} terms, but there are only {points.Count} points. Lower its degree or add points.");
        Matrix terms = Matrix.FromRows([.. Enumerable.Range(0, points.Count).Select(row => At(points[row]))]);
        var basis = new OrthonormalRows(terms.Transpose(), Tolerance);
        return basis.DependentRow is not int term ? basis : throw new KrigingException(
            $"These points cannot tell the trend's term {trend.TermName(term)} from the terms before it: an input is constant, "
            + "follows from others, or has too few distinct values. Lower the trend's degree or leave that input out.");
    }

    /// <summary>The matrix that turns the plain terms at a point into the centred ones, by the binomial theorem.</summary>
    public Matrix Expansion()
    {
        var expansion = new Matrix(trend.TermCount, trend.TermCount);
        for (int centred = 0; centred < trend.TermCount; centred++)
        {
            for (int plain = 0; plain < trend.TermCount; plain++)
            {
                double product = 1;
                for (int input = 0; input < centre.Length && product != 0; input++)
                {
                    product *= BinomialTerm(trend.PowerOf(centred, input), trend.PowerOf(plain, input), -centre[input]);
                }

                expansion[centred, plain] = product;
            }
        }

        return expansion;
    }

    /// <summary>The coefficient of x^kept in (x + offset)^power.</summary>
    private static double BinomialTerm(int power, int kept, double offset)
    {
        double coefficient = kept <= power ? 1 : 0;
        for (int step = 1; step <= power - kept; step++)
        {
            coefficient *= offset * (kept + step) / step;
        }

        return coefficient;
    }

    private bool CanMove(int input) =>
        trend.Exponents.All(
            term => input >= term.Length || term[input] == 0 || trend.Contains(term.SetItem(input, term[input] - 1).AsSpan()));
}
