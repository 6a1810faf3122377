namespace SoftSensor.Signals.Timing;

/// <summary>What a further reading within one tick of the clock is.</summary>
internal enum SharedTick
{
    /// <summary>The same reading again, or the rest of its signals.</summary>
    Repeat,

    /// <summary>A new reading, from a clock that is coarser than the readings' step.</summary>
    Coarse,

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

    /// <summary>What goes on for longer than this, or than a step, starts another tick, and so can become the usual pace.</summary>
    private const double MaxSecondsOfBurst = 2;

    /// <summary>Readings that come at the model's pace, within this factor, are new even if their values are not.</summary>
    private const double SamePace = 1.5;

    private readonly (double Value, bool HasChanged)[] inputs = new (double, bool)[inputCount];
    private RecentMedian usualCount = new(1), usualStep = new(modelStep);
    private int count;
    private bool hasMoved;

    /// <summary>The usual time between two readings, or NaN while that is unknown.</summary>
    public double StepSeconds => usualStep.Value;

    /// <summary>Whether a reading that is timed by its arrival belongs to the tick that is under way.</summary>
    public bool IsInBurst(double sinceLast, double sinceTick) =>
        sinceLast < Math.Min(MaxShareOfBurst * StepSeconds, MaxSecondsInBurst) && sinceTick < Math.Min(StepSeconds, MaxSecondsOfBurst);

    /// <summary>Takes the first reading of a tick.</summary>
    /// <param name="values">Its inputs.</param>
    /// <param name="seconds">The length of the tick that it ends, or NaN.</param>
    public void Begin(ReadOnlySpan<double> values, double seconds)
    {
        if (count > 0 && seconds > 0)
        {
            int readings = hasMoved || Ratios.IsNear(seconds / count, modelStep, SamePace) ? count : 1;
            usualCount.Add(readings);
            usualStep.Add(seconds / readings);
        }

        for (int input = 0; input < inputs.Length; input++)
        {
            inputs[input] = (values[input], !values[input].Equals(inputs[input].Value));
        }

        (count, hasMoved) = (1, false);
    }

    /// <summary>Takes a further reading of the tick. A network bunches a few, so one more is allowed if they have no times.</summary>
    public SharedTick Add(ReadOnlySpan<double> values, bool isStated)
    {
        // Joined signals complete a reading one by one, so only an input that changes twice shows that time has passed.
        for (int input = 0; input < inputs.Length; input++)
        {
            if (!values[input].Equals(inputs[input].Value))
            {
                hasMoved |= inputs[input].HasChanged;
                inputs[input] = (values[input], true);
            }
        }

        count = Math.Min(count + 1, int.MaxValue - 1);
        double allowed = (MaxOverUsual * usualCount.Value) + (isStated ? 0 : 1) + (hasMoved ? 0 : inputs.Length);
        return count > allowed ? SharedTick.Stopped : usualCount.Value > 1 ? SharedTick.Coarse : SharedTick.Repeat;
    }
}
