using System.Runtime.CompilerServices;

namespace SoftSensor.Flow;

/// <summary>
/// A reading without its worst probe, by one rank-one update at the same Reynolds number. Most readings that fail the quick check
/// have only a wake, which this shows without another pass.
/// </summary>
/// <param name="Index">Which probe it is.</param>
/// <param name="IsSlow">Whether it reads less than the others predict.</param>
/// <param name="Rest">The features of the others.</param>
internal readonly record struct WorstProbe(int Index, bool IsSlow, ProfileFeatures Rest)
{
    /// <param name="reading">What the pass has just given, with every probe in the usual range.</param>
    /// <param name="pass">The pass, which is not disturbed.</param>
    /// <param name="tables">Its tables.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static WorstProbe Of(in ProfileFeatures reading, ReadingPass pass, FlowTables tables)
    {
        ReadOnlySpan<double> residuals = pass.Residuals[..tables.Count], inverseDiagonal = tables.InverseDiagonal[..residuals.Length];
        int worst = 0;
        while (worst < residuals.Length - 1 && residuals[worst] * inverseDiagonal[worst] * residuals[worst] < reading.WorstMisfit)
        {
            worst++;
        }

        ReadOnlySpan<double> row = tables.Products.Row(worst), moments = row[tables.Width..];
        (double inverse, double next) = (inverseDiagonal[worst], 0);
        double offset = residuals[worst] * inverse;
        for (int probe = 0; probe < residuals.Length; probe++)
        {
            double residual = residuals[probe] - (offset * row[probe]);
            double remaining = 1 - (row[probe] * row[probe] * inverse * inverseDiagonal[probe]);
            double misfit = residual * residual * inverseDiagonal[probe] / remaining;
            next = probe == worst ? next : Math.Max(next, Math.Abs(misfit));
        }

        ProfileFeatures rest = reading with
        {
            Bulk = reading.Bulk - (offset * pass.Weights[worst] / pass.InverseProfile[worst]),
            Flatness = reading.Flatness - (offset * moments[0]),
            Waviness = reading.Waviness - (offset * moments[1]),
            TiltX = reading.TiltX - (offset * moments[2]),
            TiltY = reading.TiltY - (offset * moments[3]),
            Misfit = reading.Misfit - reading.WorstMisfit,
            WorstMisfit = next,
        };
        rest.TiltSquared = (rest.TiltX * rest.TiltX) + (rest.TiltY * rest.TiltY);
        return new WorstProbe(worst, offset * rest.Bulk < 0, rest with { Tilt = Math.Sqrt(rest.TiltSquared) });
    }
}
