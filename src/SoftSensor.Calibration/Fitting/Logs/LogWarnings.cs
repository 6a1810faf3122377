using System.Numerics.Tensors;
using SoftSensor.Calibration.Fitting.Scoring;

namespace SoftSensor.Calibration.Fitting.Logs;

/// <summary>What makes a log tell less than its count of rows suggests.</summary>
internal static class LogWarnings
{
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
}
