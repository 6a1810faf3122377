namespace SoftSensor.Signals.Timing;

/// <summary>The median of the last three values: one odd value does not move it, and two do. It is NaN until it has had one.</summary>
internal struct RecentMedian(double start)
{
    private double older = start, newer = start;

    public double Value { get; private set; } = start;

    public void Add(double value)
    {
        (double low, double high) = older < newer ? (older, newer) : (newer, older);
        Value = value < low ? low : value > high ? high : value;
        (older, newer) = (double.IsNaN(newer) ? value : newer, value);
    }
}
