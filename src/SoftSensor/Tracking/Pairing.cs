namespace SoftSensor.Tracking;

/// <summary>Finds the inputs and the uncorrected estimates for a reference's time. Each way returns why it cannot, or null.</summary>
internal readonly struct Pairing(KeptReadings kept, double tolerance, double[] inputs, Estimate[] estimates)
{
    public const string Early = "no reading has reached its time. Check that the readings still come, and in order",
        Suspect = "the asset's clock is suspect. Correct the readings' times, or set TrustClock",
        Unclear = "the estimate moved too much around its time. Give it a reading's own time, or read more often",
        NotKept = "no readings are remembered, as with Mqtt:Group. Send the inputs with it",
        NotNear = "no remembered reading with a settled estimate is near its time. Raise History, or remove it to remember two days",
        TooOld = "it is over two days older than the newest reading. Send it sooner, and check both clocks",
        BeforeKept = "no reading that old is remembered under this model. Set StateDirectory, or raise MaxHistoryMegabytes",
        Future = "its time is in the future of the readings. Check that readings still arrive, and check both clocks and time zones",
        Gap = "its time falls in a gap in the readings. If such pauses are usual, set MaxGapSeconds",
        Unusable = "at its time the estimate was bad or warming up, or the clock was suspect or set back. See the estimates' flags";

    /// <summary>The doubt, in the model's standard deviations, that leaves a reference useful; and that of a still estimate.</summary>
    private const double MaxDoubt = 3, StillDoubt = 0.5;

    /// <summary>Readings that are sent in batches may lag this far behind an analyser, or else two of their steps.</summary>
    private const double MaxLagSeconds = 900, MaxLagSteps = 2;

    /// <summary>Gives the reading nearest to a time, and the later of two as near, if it is within the tolerance.</summary>
    public string? Nearest(double seconds)
    {
        (int nearest, double leastGap) = (-1, tolerance);
        for (int index = 0; index < kept.Count; index++)
        {
            double gap = Math.Abs(kept.Time(index) - seconds);
            (nearest, leastGap) = gap <= leastGap ? (index, gap) : (nearest, leastGap);
        }

        return nearest < 0 ? NotNear : Copy(nearest);
    }

    /// <summary>Gives what held at the time itself, with its doubt in the interval. An output in too much doubt gets no estimate.</summary>
    public string? At(double seconds, double olderFrom) => seconds > kept.Newest ? AfterNewest(seconds - kept.Newest, kept.Count - 1)
        : seconds >= olderFrom ? Early
        : seconds < double.MinNumber(kept.Newest, olderFrom) - HistoryBudget.KeptSeconds ? TooOld
        : kept.Count > 0 && seconds >= kept.Time(0) ? Between(seconds, kept.Seek(seconds)) : BeforeKept;

    private string? Copy(int index)
    {
        kept.Inputs(index).CopyTo(inputs);
        kept.Estimates(index).CopyTo(estimates);
        return kept.Estimates(index) is [{ Value: double.NaN }, ..] ? Unusable : null;
    }

    /// <summary>The newest reading stands for a moment after it, before the next is due, if no estimate is moving.</summary>
    private string? AfterNewest(double ahead, int last)
    {
        bool isStill = ahead <= double.MinNumber(tolerance, kept.Step(last)) && Copy(last) is null;
        for (int output = 0; isStill && last > 0 && output < estimates.Length; output++)
        {
            double moved = Math.Abs(estimates[output].Value - kept.Estimates(last - 1)[output].Value);
            isStill = moved * Math.Sqrt(ahead / kept.Step(last)) <= StillDoubt * KeptReadings.Deviation(estimates[output]);
        }

        return isStill ? null : ahead <= double.MaxNumber(MaxLagSeconds, MaxLagSteps * kept.Step(last)) ? Early : Future;
    }

    private string? Between(double seconds, int after)
    {
        string? refusal = Copy(after);
        if (refusal is not null || kept.Time(after) == seconds)
        {
            return refusal;
        }

        (double since, double until) = (seconds - kept.Time(after - 1), kept.Time(after) - seconds);
        double share = since / (since + until);
        for (int input = 0; input < inputs.Length; input++)
        {
            inputs[input] = double.Lerp(kept.Inputs(after - 1)[input], inputs[input], share);
        }

        // Within a step of a reading the doubt shrinks, as that of a jump at an unknown moment or of a random walk does.
        double part = Math.Min(1, 2 * Math.Sqrt(Math.Min(since, until) / kept.Step(after)));
        int next = after + 1 < kept.Count && !kept.FollowsGap(after + 1) ? after + 1 : after;
        for (int output = 0; output < estimates.Length; output++)
        {
            (Estimate from, Estimate to) = (kept.Estimates(after - 1)[output], estimates[output]);
            double value = double.Lerp(from.Value, to.Value, share), low = double.Lerp(from.Low, to.Low, share);
            double high = double.Lerp(from.High, to.High, share);
            double doubt = part * double.MaxNumber(kept.Doubts(after)[output], kept.Doubts(next)[output]), reach = Interval.Z95 * doubt;
            estimates[output] = doubt <= MaxDoubt * KeptReadings.Deviation(new(value, low, high))
                ? new(value, value - double.Hypot(value - low, reach), value + double.Hypot(high - value, reach))
                : Estimate.None;
        }

        return kept.FollowsGap(after) ? Gap : double.IsNaN(kept.Estimates(after - 1)[0].Value) ? Unusable : null;
    }
}
