using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Kriging;

/// <summary>
/// The solution of [K F; F' 0] [w; m] = [k; f]. The kriging variance is C(0) less <paramref name="Explained"/> = w'k + m'f.
/// </summary>
internal readonly record struct BorderedSolution(double[] Weights, double[] Multipliers, double Explained);

/// <summary>The kriging variance as C(0) - |InverseFactor (k + Shift f)|² + |H k + J f|². Shift is null for a proper covariance.</summary>
internal sealed record VarianceForm(Matrix InverseFactor, Matrix? Shift, Matrix H, Matrix J);

/// <summary>
/// The one solver behind every kind of kriging: the equations [K F; F' 0] for a covariance matrix K and a trend matrix F.
/// A generalised K is positive only on the contrasts that F leaves. With Q an orthonormal basis of F, adding Q A' + A Q' to K
/// changes no weight or variance, so A is chosen to make K positive definite, and one Cholesky factor serves both cases.
/// For each K, fill <see cref="Cells"/> and then call <see cref="TryFactor"/>.
/// </summary>
/// <param name="trend">A basis of F's columns.</param>
/// <param name="generalised">Whether K may be positive only on contrasts.</param>
internal sealed class BorderedSystem(OrthonormalRows trend, bool generalised)
{
    private const double PivotTolerance = 1e-14;

    private readonly OrthonormalRows trend = trend;
    private OrthonormalRows whitenedTrend = trend;
    private Matrix? shift;

    /// <summary>The lower triangle of K, noise included, until it is factored; then the Cholesky factor.</summary>
    public Matrix Cells { get; } = new(trend.Basis.Columns, trend.Basis.Columns);

    /// <summary>Is added to the variance that a generalised K is given along the trend. It changes only how results are rounded.</summary>
    public double TrendVariance { get; init; }

    public int Count => Cells.Rows;

    public int TermCount => trend.Count;

    public static KrigingException Singular(int row) => new(
        $"The covariance matrix is singular at point {row + 1}: points are too close for so smooth a covariance, or it is not valid " +
        "for these inputs. Give the model some noise, or shorter length scales.");

    public bool TryFactor(out int failedRow)
    {
        if (generalised)
        {
            MakePositiveDefinite();
        }

        if (!Cholesky.TryFactor(Cells, out failedRow, PivotTolerance))
        {
            return false;
        }

        Matrix whitened = trend.Basis.Clone();
        for (int term = 0; term < TermCount; term++)
        {
            Triangular.Solve(Cells, whitened.Row(term));
        }

        whitenedTrend = new OrthonormalRows(whitened, 0);
        failedRow = whitenedTrend.DependentRow is null ? -1 : Count - 1;
        return failedRow < 0;
    }

    /// <summary>
    /// With k the data and f empty, the weights are the dual weights, the multipliers are the trend's coefficients, and
    /// what is explained is the likelihood's quadratic form.
    /// </summary>
    public BorderedSolution Solve(ReadOnlySpan<double> k, ReadOnlySpan<double> f = default)
    {
        (double[] weights, double[] misfit, double explained) = Forward(k, f);
        Triangular.SolveTransposed(Cells, weights);
        double[] multipliers = whitenedTrend.Transform.TransposeTimes(misfit);
        if (shift is not null)
        {
            Spans.AddScaled(shift.Times(weights), 1, multipliers);
        }

        return new BorderedSolution(weights, trend.Transform.TransposeTimes(multipliers), explained);
    }

    /// <summary><see cref="BorderedSolution.Explained"/> alone, at half the cost.</summary>
    public double Explained(ReadOnlySpan<double> k, ReadOnlySpan<double> f) => Forward(k, f).Explained;

    /// <summary>The log-likelihood of data whose <see cref="Solve"/> explained <paramref name="quadraticForm"/>.</summary>
    public double LogLikelihood(double quadraticForm, LikelihoodKind kind)
    {
        bool restricted = kind == LikelihoodKind.Restricted;
        KrigingException.ThrowIf(
            generalised && !restricted,
            "A linear, power or polynomial covariance has no plain likelihood. Use the restricted likelihood (REML).");
        double logDeterminant = Cholesky.LogDeterminant(Cells) + (restricted ? whitenedTrend.LogGramDeterminant : 0);
        return -(quadraticForm + logDeterminant + ((Count - (restricted ? TermCount : 0)) * Math.Log(Math.Tau))) / 2;
    }

    /// <summary>
    /// The top left block of the system's inverse. It turns data into dual weights, and its diagonal gives leave-one-out variances.
    /// </summary>
    public Matrix Precision()
    {
        var precision = new Matrix(Count, Count);
        Invert(precision, LikelihoodKind.Restricted);
        precision.MirrorLower();
        return precision;
    }

    /// <summary>
    /// Fills the lower triangle with the <see cref="Precision"/> for the restricted likelihood, and otherwise with the inverse of K.
    /// </summary>
    public void Invert(Matrix inverse, LikelihoodKind kind)
    {
        Cholesky.Invert(Cells, inverse);
        if (kind == LikelihoodKind.Restricted && TermCount > 0)
        {
            Matrix directions = TrendDirections();
            Products.MultiplyAdd(directions.Transposed, directions, inverse, -1, lowerOnly: true);
        }
    }

    /// <summary>Whether the trend can still be estimated without a point.</summary>
    public bool CanLeaveOut(int row) => trend.CanLeaveOut(row);

    public VarianceForm VarianceForm()
    {
        var inverseFactor = new Matrix(Count, Count);
        Triangular.Invert(Cells, inverseFactor);
        Matrix h = TrendDirections(), j = new(TermCount, TermCount);
        if (TermCount == 0)
        {
            return new VarianceForm(inverseFactor, null, h, j);
        }

        Products.MultiplyAdd(whitenedTrend.Transform, trend.Transform, j, -1);
        Matrix? moved = shift is null ? null : Products.Multiply(shift.Transposed, trend.Transform);
        if (moved is not null)
        {
            Products.MultiplyAdd(h, moved, j);
        }

        return new VarianceForm(inverseFactor, moved, h, j);
    }

    private Matrix TrendDirections()
    {
        Matrix directions = whitenedTrend.Basis.Clone();
        for (int term = 0; term < TermCount; term++)
        {
            Triangular.SolveTransposed(Cells, directions.Row(term));
        }

        return directions;
    }

    /// <summary>The whitened weights, and by how much simple kriging's weights would miss the trend.</summary>
    private (double[] Whitened, double[] Misfit, double Explained) Forward(ReadOnlySpan<double> k, ReadOnlySpan<double> f)
    {
        double[] terms = f.IsEmpty ? new double[TermCount] : trend.Transform.Times(f);
        double[] whitened = k[..Count].ToArray();
        if (shift is not null)
        {
            Spans.AddScaled(shift.TransposeTimes(terms), 1, whitened);
        }

        Triangular.Solve(Cells, whitened);
        double[] wanted = whitenedTrend.Transform.Times(terms), misfit = whitenedTrend.Basis.Times(whitened);
        Spans.AddScaled(whitenedTrend.Basis.TransposeTimes(misfit), -1, whitened);
        Spans.AddScaled(wanted, -1, misfit);
        double explained = Spans.Dot(whitened, whitened) + (2 * Spans.Dot(misfit, wanted)) + Spans.Dot(wanted, wanted);
        Spans.AddScaled(whitenedTrend.Basis.TransposeTimes(wanted), 1, whitened);
        return (whitened, misfit, explained);
    }

    /// <summary>Replaces K by P K P + s Q Q', where P projects onto the contrasts and s is their mean variance.</summary>
    private void MakePositiveDefinite()
    {
        if (TermCount == 0)
        {
            return;
        }

        Cells.MirrorLower();
        Matrix basis = trend.Basis;
        shift = new Matrix(TermCount, Count);
        Products.MultiplyAdd(basis, Cells, shift, -1);
        var corner = new Matrix(TermCount, TermCount);
        Products.MultiplyAdd(shift, basis.Transposed, corner, -1);
        corner.AddToDiagonal(TrendVariance + (TermCount < Count ? (Trace(Cells) - Trace(corner)) / (Count - TermCount) : 1));
        Products.MultiplyAdd(corner, basis, shift, 0.5);
        Products.MultiplyAdd(basis.Transposed, shift, Cells, lowerOnly: true);
        Products.MultiplyAdd(shift.Transposed, basis, Cells, lowerOnly: true);

        static double Trace(Matrix matrix) => Enumerable.Range(0, matrix.Rows).Sum(row => matrix[row, row]);
    }
}
