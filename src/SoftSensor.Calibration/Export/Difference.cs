using MathNet.Numerics.Statistics;

namespace SoftSensor.Calibration.Export;

/// <summary>The largest difference of some estimates from the right ones, in a value or in an end of its interval.</summary>
/// <param name="OfSpread">As a share of the right values' standard deviation.</param>
/// <param name="OfHalfWidth">As a share of the right interval's half-width.</param>
internal readonly record struct Difference(double OfSpread, double OfHalfWidth)
{
    /// <summary>Pairs without a right value are passed over. One that lacks only the other is endlessly far.</summary>
    public static Difference Between(IEnumerable<(Estimate Right, Estimate Other)> pairs)
    {
        (Estimate Right, double Gap)[] gaps = [.. pairs.Where(pair => double.IsFinite(pair.Right.Value))
            .Select(pair => (pair.Right, double.MinNumber(Gap(pair.Right, pair.Other), double.PositiveInfinity)))];
        double spread = gaps.Select(pair => pair.Right.Value).PopulationStandardDeviation();
        return gaps.Where(pair => pair.Gap > 0).Aggregate(default(Difference), (most, pair) => new(
            Math.Max(most.OfSpread, pair.Gap / spread), Math.Max(most.OfHalfWidth, 2 * pair.Gap / (pair.Right.High - pair.Right.Low))));
    }

    private static double Gap(Estimate first, Estimate second) =>
        Math.Max(Math.Abs(first.Value - second.Value), Math.Max(Math.Abs(first.Low - second.Low), Math.Abs(first.High - second.High)));
}
