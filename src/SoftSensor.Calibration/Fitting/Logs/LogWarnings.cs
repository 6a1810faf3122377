using System.Numerics.Tensors;
using SoftSensor.Calibration.Fitting.Scoring;

namespace SoftSensor.Calibration.Fitting.Logs;

/// <summary>What makes a log tell less than its count of rows suggests.</summary>
internal static class LogWarnings
{
    // An output is taken for held if it repeats for at least this many rows at a time, at each of at least so many values.
    private const int MinHeldRows = 4, MinHeldValues = 10;

    // A coarse analyser repeats itself too, but moves by its least count. A held one jumps by many times its smallest change.
    private const double MinJumpOverLeast = 5;

    /// <summary>Where a log visits few operating points, each stretch is like its neighbours, which flatters the scores.</summary>
    /// <param name="path">The standardised inputs, row after row.</param>
    /// <param name="inputs">How many of them vary.</param>
    public static IEnumerable<CalibrationWarning> OfVariety(IEnumerable<float[]> path, int inputs)
    {
        (int moves, float[]? last) = (0, null);
        foreach (float[] point in path)
        {
            // A move is one of a standard deviation in the average input.
            if (last is null || Math.Pow(TensorPrimitives.Distance(point, last), 2) > inputs)
            {
                (moves, last) = (moves + 1, point);
            }

            if (moves >= FitWarnings.FewestPoints(inputs))
            {
                return [];
            }
        }

        return [new(
            FitWarningCodes.FewRows,
            $"The log's inputs visit only about {moves} operating point(s), too few to trust the model or its scores. "
                + "Record for longer, and move every input.")];
    }

    /// <summary>A historian repeats a laboratory's last value until the next, which a fit takes for a slow and noisy response.</summary>
    public static IEnumerable<CalibrationWarning> OfHolding(string output, IEnumerable<double> measured)
    {
        double[] values = [.. measured.Where(double.IsFinite)];
        int[] changes = [.. Enumerable.Range(1, Math.Max(0, values.Length - 1)).Where(row => values[row] != values[row - 1])];
        if (changes.Length < MinHeldValues)
        {
            return [];
        }

        int[] lengths = [.. changes.Zip(changes.Skip(1), (first, next) => next - first).Order()];
        double[] jumps = [.. changes.Select(row => Math.Abs(values[row] - values[row - 1])).Order()];
        int usual = lengths[lengths.Length / 2];
        return usual < MinHeldRows || jumps[jumps.Length / 2] < MinJumpOverLeast * jumps[0] ? [] : [new(
            FitWarningCodes.HeldOutput,
            $"{output} keeps each value for about {usual} rows. If only the first of each was measured, leave the other cells empty.")];
    }
}
