using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Fitting.Logs.Rows;

/// <summary>
/// The usual time between a log's readings. It is judged signal by signal, because signals that are logged on rows of their own,
/// a moment apart, make the rows far closer than any signal's samples.
/// </summary>
internal static class SamplingStep
{
    // Where samples come in bursts the step is longer than their median, or steps would multiply.
    private const double BurstQuantile = 0.9, StepsPerSample = 3;

    // Live readings come at the inputs' rate, and must not look like gaps however fast an output was logged.
    private const double MaxStepsPerReading = 4;

    /// <summary>That of the fastest signal, or null if none has two samples in a recording.</summary>
    /// <param name="recordings">The rows of each recording, in order.</param>
    /// <param name="seconds">Each row's time.</param>
    /// <param name="inputs">Each input's samples, with NaN in the rows that have none.</param>
    /// <param name="outputs">The same for each output.</param>
    public static double? Of(int[][] recordings, double[] seconds, IEnumerable<double[]> inputs, IEnumerable<double[]> outputs)
    {
        double? ofInputs = inputs.Min(StepOf), ofOutputs = outputs.Min(StepOf);
        return ofInputs is { } reading && ofOutputs is { } measurement
            ? Math.Clamp(measurement, reading / MaxStepsPerReading, reading)
            : ofInputs ?? ofOutputs;

        double? StepOf(double[] samples) => Usual([.. recordings
            .Select(rows => Array.FindAll(rows, row => !double.IsNaN(samples[row])))
            .SelectMany(rows => rows.Zip(rows.Skip(1), (row, next) => seconds[next] - seconds[row]))
            .Where(step => step > 0)]);
    }

    private static double? Usual(double[] steps)
    {
        if (steps.Length == 0)
        {
            return null;
        }

        double longest = Order.Quantile(steps, BurstQuantile);
        return Math.Max(Order.Median(steps), steps.Average(step => Math.Min(step, longest)) / StepsPerSample);
    }
}
