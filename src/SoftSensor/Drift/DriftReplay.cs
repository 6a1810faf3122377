namespace SoftSensor.Drift;

/// <summary>Plays a table through the service's correction, as if only some of its rows had been measured.</summary>
internal static class DriftReplay
{
    /// <summary>Corrects the estimates in place. A row is corrected before its own measurement is seen, so scores stay honest.</summary>
    /// <param name="model">The model that made the estimates.</param>
    /// <param name="estimates">For each output, the estimate of each row, in time order.</param>
    /// <param name="measured">For each output, the measured value of each row, or NaN.</param>
    /// <param name="every">Rows <paramref name="every"/>, twice that and so on, counted from 1, are the references.</param>
    public static IReadOnlyList<Surprise> Run(SensorModel model, Estimate[][] estimates, double[][] measured, int every)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(every);
        var drift = new DriftCorrection(model);
        List<Surprise> surprises = [];
        for (int row = 0; row < estimates[0].Length; row++)
        {
            for (int output = 0; output < estimates.Length; output++)
            {
                Estimate raw = estimates[output][row];
                estimates[output][row] = drift.Correct(output, raw);
                if ((row + 1) % every == 0 && drift.Observe(output, raw, measured[output][row]) is var verdict && verdict.IsSurprise())
                {
                    surprises.Add(new Surprise(row, output, verdict));
                }
            }
        }

        return surprises;
    }
}

/// <summary>A reference that was not simply absorbed. Rows count from 0.</summary>
internal readonly record struct Surprise(int Row, int Output, ReferenceVerdict Verdict);
