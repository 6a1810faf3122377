namespace SoftSensor.Signals.Timing;

/// <summary>What a further reading within one tick of the clock is.</summary>
internal enum SharedTick
{
    /// <summary>The same reading again, or the rest of its signals.</summary>
    Repeat,

    /// <summary>A new reading, from a clock that is coarser than the readings' step.</summary>
    Coarse,

    /// <summary>The same reading over and over, as from a gateway that polls a source which has nothing new.</summary>
    Held,

    /// <summary>One too many: the clock has stopped, or readings that are timed by their arrival come in a burst.</summary>
    Stopped,
}

/// <summary>Learns how many readings share a tick of an asset's clock, and how far apart they really are.</summary>
/// <param name="inputCount">The model's count of inputs.</param>
/// <param name="modelStep">The step in seconds that the model was fitted with, or NaN.</param>
internal sealed class Ticks(int inputCount, double modelStep)
{
    /// <summary>A tick may hold this many times its usual readings. So even a fine clock may give one time twice.</summary>
    private const int MaxOverUsual = 2;

    /// <summary>Readings that arrive within this share of a step were not taken that close together.</summary>
    private const double MaxShareOfBurst = 1.0 / 8;

    /// <summary>A backlog is sent faster than this. Anything slower may be an idle asset that has started to report often.</summary>
    private const double MaxSecondsInBurst = 0.05;

    /// <summary>A network bunches readings. That does no harm while they stand for up to this many of a memory's steps.</summary>
    private const double HarmlessSteps = 3;

    /// <summary>Readings that come at the model's pace, within this factor, are new even if their values are not.</summary>
    private const double SamePace = 1.5;

    private RecentMedian usualCount = new(1), usualStep = new(modelStep);

    /// <summary>The inputs at the end of the last tick, and now.</summary>
    private double[] before = new double[inputCount], inputs = new double[inputCount];
    private int count;
    private bool hasChanged, hasMoved;

    /// <summary>How many readings without times may still have been held back by the last silence.</summary>
    private double backlog;

    /// <summary>The usual time between two readings, or NaN while that is unknown.</summary>
    public double StepSeconds => usualStep.Value;

    /// <summary>Whether a reading arrives too soon after the last for that to tell how far apart they were taken.</summary>
    public bool IsTooSoon(double sinceLast) =>
        sinceLast < (backlog > 0 ? StepSeconds / 2 : Math.Min(MaxShareOfBurst * StepSeconds, MaxSecondsInBurst));

    /// <summary>
    /// Whether a reading that is timed by its arrival belongs to the tick that is under way. Unless a silence explains it, a burst
    /// is cut into ticks, and so becomes the usual pace if it goes on.
    /// </summary>
    public bool IsInBurst(double sinceLast, double sinceTick) =>
        IsTooSoon(sinceLast) && (backlog > 0 || sinceTick < Math.Min(StepSeconds, GapRule.LeastGapSeconds));

    /// <summary>Takes the first reading of a tick.</summary>
    /// <param name="values">Its inputs.</param>
    /// <param name="seconds">The length of the tick that it ends, or NaN.</param>
    /// <param name="mayBeHeldBack">Whether it has no time of its own, and ends a gap.</param>
    public void Begin(ReadOnlySpan<double> values, double seconds, bool mayBeHeldBack = false)
    {
        // A tick of one reading has lasted a step, so any backlog is over.
        backlog = mayBeHeldBack && seconds > StepSeconds ? seconds / StepSeconds : count > 1 ? backlog : 0;
        if (count > 0 && seconds > 0 && !(count > 1 && backlog > 0))
        {
            int readings = count == 1 || hasMoved || Ratios.IsNear(seconds / count, modelStep, SamePace) ? count : 1;
            usualCount.Add(readings);
            usualStep.Add(seconds / readings);
        }

        (before, inputs) = (inputs, before);
        values[..inputs.Length].CopyTo(inputs);
        (count, hasChanged, hasMoved) = (1, false, false);
    }

    /// <summary>Takes a further reading of the tick.</summary>
    public SharedTick Add(ReadOnlySpan<double> values, bool isStated)
    {
        // Joined signals complete a reading one by one, so only an input that changes twice shows that time has passed.
        for (int input = 0; input < inputs.Length; input++)
        {
            if (!values[input].Equals(inputs[input]))
            {
                (hasChanged, hasMoved) = (true, hasMoved || !inputs[input].Equals(before[input]));
                inputs[input] = values[input];
            }
        }

        (count, backlog) = (Math.Min(count + 1, int.MaxValue - 1), backlog - 1);
        double harmless = isStated ? 0 : (modelStep > 0 ? HarmlessSteps * modelStep : GapRule.LeastGapSeconds) / StepSeconds;
        double allowed = double.MaxNumber(MaxOverUsual * usualCount.Value, Math.Round(harmless)) + (hasMoved ? 0 : inputs.Length);
        return count > allowed ? (hasChanged ? SharedTick.Stopped : SharedTick.Held)
            : usualCount.Value > 1 ? SharedTick.Coarse
            : SharedTick.Repeat;
    }
}
