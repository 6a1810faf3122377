namespace SoftSensor.Calibration.Fitting.Screening;

/// <summary>
/// Says how far off a row is, in multiples of the trusted rows' scatter. Fitted variances are too sure of themselves on real
/// tables, so the score leans on the plain residual, and takes the fully standardised one only at a discount.
/// </summary>
internal sealed class ResidualScale
{
    private const double StandardisedDiscount = 0.8;
    private const double KeptShare = 0.9;

    /// <summary>The root mean square of a standard normal variable's smallest nine tenths.</summary>
    private const double TrimmedNormal = 0.789;

    private readonly DeletionResiduals residuals;
    private readonly double tempered;

    /// <param name="residuals">The rows.</param>
    /// <param name="trimmed">Whether to pass over the largest tenth, which may hold suspects that are yet to be found.</param>
    public ResidualScale(DeletionResiduals residuals, bool trimmed)
    {
        this.residuals = residuals;
        int[] rows = [.. residuals.Scattering.Where(row => !residuals.IsAside(row))];
        Standardised = Scatter(rows.Select(residuals.Standardised), trimmed);
        tempered = Scatter(rows.Select(Tempered), trimmed);
    }

    /// <summary>The scatter of the standardised residuals, which is 1 if the model is right.</summary>
    public double Standardised { get; }

    public double Score(int row) =>
        Math.Max(Math.Abs(Tempered(row)) / tempered, StandardisedDiscount * Math.Abs(residuals.Standardised(row)) / Standardised);

    private static double Scatter(IEnumerable<double> values, bool trimmed)
    {
        double[] squares = [.. values.Select(value => value * value)];
        Array.Sort(squares);
        double scatter = trimmed
            ? Math.Sqrt(squares.Take((int)Math.Ceiling(KeptShare * squares.Length)).Average()) / TrimmedNormal
            : Math.Sqrt(squares.Average());
        return Math.Max(scatter, double.Epsilon);
    }

    private double Tempered(int row) => residuals.Residual(row) / Math.Sqrt(Math.Sqrt(residuals.Deviation(row)));
}
