using SoftSensor.Memory;
using SoftSensor.Signals.Timing;

namespace SoftSensor.Calibration.Behaviour;

/// <summary>How an output of a model with a memory answers a step of one input, from the typical reading.</summary>
/// <param name="Size">The step, in the input's unit.</param>
/// <param name="StepSeconds">The time between the changes.</param>
/// <param name="Changes">How far the output is from where it started, from the moment of the step on.</param>
internal sealed record StepResponse(double Size, double StepSeconds, double[] Changes)
{
    // The delay ends when the output has gone this share of its way, and it has settled once it stays this near its end.
    private const double StartedShare = 0.1, SettledShare = 0.05;
    private const double ShareOfRange = 0.2, LagsWatched = 3;
    private const int MaxSteps = 20_000;

    public double Final => Changes[^1];

    public double Peak { get; } = Changes.Max(Math.Abs);

    public double DelaySeconds => StepSeconds * Math.Max(0, Array.FindIndex(Changes, change => Math.Abs(change) > StartedShare * Peak));

    public double SettlingSeconds =>
        StepSeconds * (1 + Array.FindLastIndex(Changes, change => Math.Abs(change - Final) > SettledShare * Peak));

    /// <summary>For each input, the response of each output.</summary>
    public static StepResponse[][] Of(MemoryModel model)
    {
        int steps = (int)Math.Min(MaxSteps, LagsWatched * model.Reach);
        return [.. InputSpan.Of(model).Select((span, input) => Of(model, input, span, steps))];
    }

    private static StepResponse[] Of(MemoryModel model, int input, InputSpan span, int steps)
    {
        var estimator = (MemoryEstimator)model.CreateEstimator();
        double[] reading = model.TypicalReading();
        double size = (span.ShareOf(reading[input]) > 1 - ShareOfRange || (span.IsText && reading[input] > 0) ? -1 : 1)
            * (span.IsText ? 1 : ShareOfRange * (span.Greatest - span.Least));
        (Estimate[] start, Estimate[] now) = (new Estimate[model.Outputs.Count], new Estimate[model.Outputs.Count]);
        AssetMemory memory = estimator.Settled(reading, start);
        reading[input] += size;
        double[][] changes = [.. model.Outputs.Select(_ => new double[steps])];
        for (int step = 0; step < steps; step++)
        {
            estimator.Estimate(memory, new TimeStep(StepKind.Advance, model.StepSeconds), reading, now);
            for (int output = 0; output < now.Length; output++)
            {
                changes[output][step] = now[output].Value - start[output].Value is var change && double.IsFinite(change) ? change : 0;
            }
        }

        return [.. changes.Select(output => new StepResponse(size, model.StepSeconds, output))];
    }
}
