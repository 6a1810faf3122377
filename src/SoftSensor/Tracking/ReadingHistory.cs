using System.Runtime.InteropServices;
using SoftSensor.Signals.Timing;

namespace SoftSensor.Tracking;

/// <summary>
/// Remembers an asset's readings for its references. With a budget it keeps two days of them in the order of time, and marks
/// what must not be interpolated. Without one it keeps the last few as they come.
/// </summary>
internal sealed class ReadingHistory
{
    private readonly HistoryBudget? budget;
    private GapRule gaps;
    private int olderCount;

    /// <summary>The times that a clock which was set back passes for the second time.</summary>
    private (double From, double To) twice = (double.NaN, double.NaN);

    public ReadingHistory(SensorModel model, SensorOptions options, HistoryBudget? budget)
    {
        (this.budget, gaps) = (budget, new GapRule(options.MaxGapSeconds));
        Kept = new(model.Inputs.Count, budget is not null || model.HasMemory ? model.Outputs.Count : 0, hasDoubts: budget is not null);
        if (budget is null)
        {
            Kept.Fit(capacity: Math.Max(1, options.History), count: 0);
        }
    }

    public KeptReadings Kept { get; }

    /// <summary>While readings are older than the newest and unknown, the first of their times. Otherwise NaN.</summary>
    public double OlderFrom { get; private set; } = double.NaN;

    /// <summary>Takes a reading, without estimates if no reference may be compared with them. Only a clock knows if it is older.</summary>
    public void Add(double seconds, ReadOnlySpan<double> inputs, ReadOnlySpan<Estimate> estimates, bool? isOlder)
    {
        // A broken message often has a wrong time too, so it neither sets the time back nor ends a gap.
        bool isBack = isOlder == true || (budget is not null && seconds < Kept.Newest);
        if (estimates.IsEmpty ? budget is null || isBack || seconds - Kept.Newest > gaps.Limit
            : isBack && (budget is null || !FollowsBack(seconds, inputs, isOlder)))
        {
            return;
        }

        (olderCount, OlderFrom) = (0, double.NaN);
        int last = budget is null ? Kept.Append() : seconds == Kept.Newest ? Kept.Count - 1 : Advance(seconds - Kept.Newest);
        Set(last, seconds, inputs, estimates);
        for (int output = 0; budget is not null && output < estimates.Length && !Kept.FollowsGap(last); output++)
        {
            // A ramp can be interpolated and a jump cannot, so the doubt comes from the change of slope.
            double earlier = Kept.FollowsGap(last - 1) ? double.NaN : Slope(last - 1, output);
            Kept.Doubts(last)[output] = Math.Abs(Slope(last, output) - (double.IsNaN(earlier) ? 0 : earlier)) * Kept.Step(last) / 2;
        }
    }

    /// <summary>Forgets the readings from a time on, which another recording is about to pass again.</summary>
    public void ForgetFrom(double seconds) => Kept.Count = budget is null ? Kept.Count : Kept.Seek(seconds);

    public ReadOnlySpan<byte> Export(bool onlyChanges)
    {
        (int first, Kept.UnsavedFrom) = (onlyChanges ? Kept.Seek(Kept.UnsavedFrom) : 0, double.PositiveInfinity);

        // Changes begin with a reading that was exported before, so that an import can tell if some have been lost.
        return first < Kept.Count ? MemoryMarshal.AsBytes(Kept.From(Math.Max(0, first - 1))) : [];
    }

    /// <summary>Takes exported readings, in place of any from their first time on.</summary>
    public void Import(ReadOnlySpan<byte> bytes)
    {
        for (int size = Kept.Width * sizeof(double), length = bytes.Length; budget is not null && !bytes.IsEmpty; bytes = bytes[size..])
        {
            double seconds = bytes.Length >= size ? MemoryMarshal.Read<double>(bytes) : double.NaN;
            bool followsLoss = bytes.Length == length && seconds > Kept.Newest;
            Kept.Count = Clock.IsTime(seconds) ? Kept.Seek(seconds) : throw new InvalidDataException("its readings do not fit the model");
            budget.MakeRoom(Kept);
            bytes[..size].CopyTo(MemoryMarshal.AsBytes(Kept[Kept.Append()]));
            (followsLoss ? Kept.Doubts(Kept.Count - 1) : []).Fill(double.PositiveInfinity);
            _ = Kept.Step(Kept.Count - 1) is > 0 and double step ? gaps.Take(step) : default;
        }
    }

    private double Slope(int to, int output) =>
        (Kept.Estimates(to)[output].Value - Kept.Estimates(to - 1)[output].Value) / (Kept.Time(to) - Kept.Time(to - 1));

    private void Set(int index, double seconds, ReadOnlySpan<double> inputs, ReadOnlySpan<Estimate> estimates)
    {
        Span<Estimate> kept = Kept.Estimates(index);
        Kept.Time(index) = seconds;
        inputs.CopyTo(Kept.Inputs(index));
        kept.Fill(Estimate.None);
        estimates[..Math.Min(estimates.Length, kept.Length)].CopyTo(kept);
        Kept.MarkUnsaved(index);
    }

    /// <summary>Adds the place of a later reading. A step of NaN has no reading before it.</summary>
    private int Advance(double seconds)
    {
        TimeStep step = seconds > 0 ? gaps.Take(seconds) : default;
        if (step.VoidsTotals)
        {
            Kept.Doubts(Kept.Count - 1).Fill(double.PositiveInfinity);
            Kept.MarkUnsaved(Kept.Count - 1);
        }

        // From now on a reference for that time is late, and could mean its earlier pass.
        if (Kept.Newest >= twice.From && Kept.Newest <= twice.To)
        {
            Set(Kept.Count - 1, Kept.Newest, [], []);
        }

        budget!.MakeRoom(Kept);
        int last = Kept.Append();
        Kept.Step(last) = seconds;
        Kept.Doubts(last).Fill(step.CountedSeconds > 0 ? 0 : double.PositiveInfinity);
        return last;
    }

    /// <summary>Takes an older reading. If it shows that the clock was set back, forgets what lies ahead and returns true.</summary>
    private bool FollowsBack(double seconds, ReadOnlySpan<double> inputs, bool? isOlder)
    {
        int place = Kept.Seek(seconds);
        bool isSentAgain = place < Kept.Count && Kept.Time(place) == seconds && inputs.SequenceEqual(Kept.Inputs(place));
        OlderFrom = isSentAgain ? OlderFrom : double.MinNumber(OlderFrom, seconds);
        if (isSentAgain || (isOlder ?? ++olderCount < OlderRun.ReadingsToFollow))
        {
            return false;
        }

        place = Kept.Seek(OlderFrom);
        twice = (place > 0 ? Kept.Time(place) : Kept.Newest - HistoryBudget.KeptSeconds, Kept.Newest);
        Kept.Count = place;
        Set(Advance(double.NaN), OlderFrom, inputs, []);
        return true;
    }
}
