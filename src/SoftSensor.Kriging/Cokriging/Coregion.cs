using System.Collections.Immutable;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Kriging;

/// <summary>
/// One structure of a linear model of coregionalisation: a covariance that all the variables share, times a matrix of sills. Immutable.
/// </summary>
public sealed class Coregion
{
    private const double Rounding = 1e-12;

    private readonly double[] scales;

    /// <summary>Describes a structure.</summary>
    /// <param name="shape">The shared covariance, usually with its variance fixed at 1.</param>
    /// <param name="sills">A symmetric, positive semi-definite matrix with a row and a column for each variable.</param>
    /// <param name="estimateSills">Whether estimation may change the sills. It keeps the rank that they start with.</param>
    public Coregion(CovarianceTerm shape, IReadOnlyList<double[]> sills, bool estimateSills = false)
    {
        KrigingException.ThrowIf(sills.Count == 0 || sills.Any(row => row.Length != sills.Count), "The sills must be a square matrix.");
        Shape = shape;
        scales = [.. sills.Select((row, variable) => Math.Sqrt(row[variable]))];
        Matrix factor = FactorCorrelations(sills);
        Loadings = [.. Enumerable.Range(0, VariableCount).SelectMany(row => factor.Row(row)[..(row + 1)].ToArray()).Select(
            value => Parameter.Signed(value, estimateSills, 1e3))];
        KrigingException.ThrowIf(
            !sills.Index().All(row => row.Item.Index().All(
                cell => Math.Abs(Sill(row.Index, cell.Index) - cell.Item) <= 1e-6 * scales[row.Index] * scales[cell.Index])),
            "The sills must be symmetric and positive semi-definite: "
                + "no cross sill can exceed the geometric mean of its two direct ones.");
    }

    private Coregion(CovarianceTerm shape, double[] scales, ImmutableArray<Parameter> loadings) =>
        (Shape, this.scales, Loadings) = (shape, scales, loadings);

    /// <summary>The covariance that the variables share.</summary>
    public CovarianceTerm Shape { get; }

    /// <summary>The number of variables.</summary>
    public int VariableCount => scales.Length;

    /// <summary>
    /// A lower triangle, row by row, whose square gives the sills in units of their first values. Any loadings give valid sills.
    /// </summary>
    internal ImmutableArray<Parameter> Loadings { get; }

    /// <summary>What the shape is multiplied by between two variables.</summary>
    public double Sill(int first, int second)
    {
        double sum = 0;
        for (int factor = 0; factor <= Math.Min(first, second); factor++)
        {
            sum += Loadings[Slot(first, factor)].Value * Loadings[Slot(second, factor)].Value;
        }

        return sum * scales[first] * scales[second];
    }

    internal Coregion With(CovarianceTerm shape, ReadOnlySpan<Parameter> loadings) => new(shape, scales, [.. loadings]);

    /// <summary>Adds the derivatives of one sill by the loadings, times a weight.</summary>
    internal void AddSillGradient(int first, int second, double weight, Span<double> gradient)
    {
        weight *= scales[first] * scales[second];
        for (int factor = 0; factor <= Math.Min(first, second); factor++)
        {
            gradient[Slot(first, factor)] += weight * Loadings[Slot(second, factor)].Value;
            gradient[Slot(second, factor)] += weight * Loadings[Slot(first, factor)].Value;
        }
    }

    private static int Slot(int variable, int factor) => (variable * (variable + 1) / 2) + factor;

    /// <summary>A Cholesky factor that allows for a singular matrix, by leaving a column at 0.</summary>
    private Matrix FactorCorrelations(IReadOnlyList<double[]> sills)
    {
        var factor = new Matrix(VariableCount, VariableCount);
        for (int row = 0; row < VariableCount; row++)
        {
            for (int column = 0; column <= row && scales[row] > 0; column++)
            {
                double rest =
                    (sills[row][column] / (scales[row] * scales[column])) - Spans.Dot(factor.Row(row)[..column], factor.Row(column));
                factor[row, column] =
                    column == row ? Math.Sqrt(rest > Rounding ? rest : 0) : factor[column, column] > 0 ? rest / factor[column, column] : 0;
            }
        }

        return factor;
    }
}
