using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Data;

/// <summary>Chooses the scaling that gives a column a mean of 0 and a standard deviation of 1.</summary>
internal static class ColumnScaling
{
    /// <summary>Squares of values up to this, and down to its inverse, stay within a double's range.</summary>
    public const double Largest = 1e100;

    // The last few bits of a number that a spreadsheet worked out are not variation.
    private const double Rounding = 2e-15;

    // A constant has no spread to judge another reading by, so a tenth of its size stands in.
    private const double ShareOfConstant = 0.1;
    private const double ScaleOfZero = 1e-6;

    public static bool IsConstant(double[] values) => values.Max() - values.Min() <= Math.Max(Rounding * values.Max(Math.Abs), 1 / Largest);

    public static Scaling Of(double[] values) => IsConstant(values)
        ? new Scaling(values[0], Math.Abs(values[0]) < 1 / Largest ? ScaleOfZero : ShareOfConstant * Math.Abs(values[0]))
        : MeanAndDeviation(values);

    public static Scaling MeanAndDeviation(double[] values)
    {
        // Summing differences keeps the digits that a large offset would take.
        double mean = values[0] + values.Average(value => value - values[0]);
        return new Scaling(mean, Math.Sqrt(values.Average(value => (value - mean) * (value - mean))));
    }
}
