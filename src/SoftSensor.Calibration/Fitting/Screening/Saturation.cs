namespace SoftSensor.Calibration.Fitting.Screening;

/// <summary>An output that rests on a floor or a ceiling, as soot does at 0, has no scatter there and a kink where it leaves.</summary>
internal static class Saturation
{
    private const double MinShareOfRows = 0.2;

    /// <summary>A smooth model rounds the kink off, within this share of the output's range from the bound.</summary>
    private const double KinkShare = 0.1;

    /// <summary>The least and the greatest value, as far as many rows have exactly that value.</summary>
    public static double[] Bounds(double[] values) =>
        Array.FindAll([values.Min(), values.Max()], bound => values.Count(value => value == bound) >= MinShareOfRows * values.Length);

    /// <summary>Withdraws the verdicts that a kink explains.</summary>
    public static RowEvidence[] ClearAtKinks(RowEvidence[] rows)
    {
        double[] values = [.. rows.Select(row => row.Measured)], bounds = Bounds(values);
        double[] inliers = [.. rows.Where(row => row.Verdict is null).Select(row => row.Measured)];
        double reach = KinkShare * (inliers.Max() - inliers.Min());
        bool IsAtKink(RowEvidence row) =>
            bounds.Any(bound => Math.Max(Math.Abs(row.Measured - bound), Math.Abs(row.Expected - bound)) < reach);
        return [.. rows.Select(row => IsAtKink(row) ? row.Cleared() : row)];
    }
}
