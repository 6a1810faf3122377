using System.Runtime.InteropServices;

namespace SoftSensor.Tracking;

/// <summary>
/// An asset's readings, oldest first: a time, inputs and estimates. If they are to be interpolated, each also has the step from the
/// reading before, and each estimate's doubt: how far it may have lain from the line since the last one kept. A gap's is infinite.
/// </summary>
internal sealed class KeptReadings(int inputCount, int outputCount, bool hasDoubts)
{
    /// <summary>The doubt that thinning may leave, in the model's standard deviations, and the share of readings that it passes.</summary>
    private const double MaxThinnedDoubt = 1.5, ThinnedShare = 0.75;

    private double[] numbers = [];
    private int first;

    public int Width { get; } = 1 + inputCount + (3 * outputCount) + (hasDoubts ? 1 + outputCount : 0);

    public int Count { get; set; }

    public int Capacity { get; private set; }

    public double Newest => Count == 0 ? double.NaN : Time(Count - 1);

    /// <summary>The earliest time that has changed since the last export.</summary>
    public double UnsavedFrom { get; set; } = double.PositiveInfinity;

    public Span<double> this[int index] => numbers.AsSpan((first + index) % Capacity * Width, Width);

    public static double Deviation(Estimate estimate) => (estimate.High - estimate.Low) / (2 * Interval.Z95);

    public ref double Time(int index) => ref this[index][0];

    public Span<double> Inputs(int index) => this[index].Slice(1, inputCount);

    public Span<Estimate> Estimates(int index) => MemoryMarshal.Cast<double, Estimate>(this[index][(1 + inputCount)..])[..outputCount];

    public ref double Step(int index) => ref this[index][^(outputCount + 1)];

    public Span<double> Doubts(int index) => this[index][^outputCount..];

    public bool FollowsGap(int index) => index == 0 || double.IsInfinity(Doubts(index)[0]);

    public void MarkUnsaved(int index) => UnsavedFrom = Math.Min(UnsavedFrom, Time(index));

    /// <summary>Adds a place at the end and returns it. Without room it takes the oldest's, and nothing below serves any more.</summary>
    public int Append()
    {
        (first, Count) = Count == Capacity ? ((first + 1) % Capacity, Count) : (first, Count + 1);
        return Count - 1;
    }

    public Span<double> From(int index) => numbers.AsSpan((index * Width)..(Count * Width));

    /// <summary>The place of the first reading at or after a time, or <see cref="Count"/>.</summary>
    public int Seek(double seconds)
    {
        (int low, int high) = (seconds == double.PositiveInfinity ? Count : 0, Count);
        for (int middle = (low + high) / 2; low < high; middle = (low + high) / 2)
        {
            (low, high) = Time(middle) < seconds ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    /// <summary>Thins the readings to a count, oldest first. Where the estimates are too lively for that, the oldest go.</summary>
    public void Fit(int capacity, int count, int expired = 0)
    {
        int written = Math.Min(expired + 1, Count);
        for (int read = written; read < Count; read++)
        {
            // Never two in a row, so that doubts add up slowly.
            bool isWanted = read + 1 < ThinnedShare * Count && Count - expired - (read - written) > count;
            read += isWanted && TryBridge(written - 1, read) ? 1 : 0;
            this[read].CopyTo(this[written++]);
        }

        int cut = Math.Max(expired, written - count);
        From(cut).CopyTo(numbers);
        Array.Resize(ref numbers, checked(capacity * Width));
        (Count, Capacity) = (written - cut, capacity);
        Doubts(0)[..(hasDoubts ? outputCount : 0)].Fill(double.PositiveInfinity);
    }

    /// <summary>Lets the reading after <paramref name="dropped"/> answer for it, if that leaves little doubt.</summary>
    private bool TryBridge(int before, int dropped)
    {
        double share = (Time(dropped) - Time(before)) / (Time(dropped + 1) - Time(before));
        Span<double> doubts = stackalloc double[outputCount];
        for (int output = 0; output < outputCount; output++)
        {
            double line = double.Lerp(Estimates(before)[output].Value, Estimates(dropped + 1)[output].Value, share);
            Estimate own = Estimates(dropped)[output];
            doubts[output] = Math.Max(Doubts(dropped)[output], Doubts(dropped + 1)[output]) + Math.Abs(own.Value - line);
            if (!(doubts[output] <= MaxThinnedDoubt * Deviation(own)))
            {
                return false;
            }
        }

        // What is exported next must not be joined to a line that starts elsewhere.
        UnsavedFrom = Time(dropped) < UnsavedFrom ? UnsavedFrom : Math.Min(UnsavedFrom, Time(before));
        doubts.CopyTo(Doubts(dropped + 1));
        return true;
    }
}
