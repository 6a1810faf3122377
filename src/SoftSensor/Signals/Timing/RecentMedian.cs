namespace SoftSensor.Signals.Timing;

/// <summary>The median of the last three values: one odd value does not move it, and two do. It is NaN until it has had one.</summary>
internal struct RecentMedian(double start)
{
    private double oldest = start, middle = start, newest = start;

    public readonly double Value => Math.Max(Math.Min(oldest, middle), Math.Min(Math.Max(oldest, middle), newest));

    public void Add(double value) => (oldest, middle, newest) = double.IsNaN(newest) ? (value, value, value) : (middle, newest, value);
}
