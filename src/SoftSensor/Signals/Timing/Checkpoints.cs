using System.Text.Json;
using SoftSensor.Storage;

namespace SoftSensor.Signals.Timing;

/// <summary>
/// A sample of all of an asset's readings, by time and hash, that grows sparser with age. A redelivery of any length comes upon
/// them again, whereas a clock that was set back passes their times with other values.
/// </summary>
internal sealed class Checkpoints
{
    private const int Capacity = 48, ReadingsBetween = 64;

    private readonly List<Point> points = new(Capacity + 1);
    private double readings;

    /// <summary>Takes a reading that is later than the last, and keeps it if it is its turn or if it ends a gap.</summary>
    public void Add(double seconds, uint hash, bool endsGap)
    {
        if (++readings % ReadingsBetween == 0 || endsGap)
        {
            points.Insert(CountUpTo(seconds), new Point(seconds, hash, readings));
        }

        if (points.Count > Capacity)
        {
            points.RemoveAt(LeastNeeded());
        }
    }

    /// <summary>Hears of up to this many readings that it was not shown.</summary>
    public void Skip(double count) => readings += count;

    /// <summary>Whether a reading is one seen before, if a checkpoint lies after the time before it and up to its own.</summary>
    public bool? Recognises(double before, double seconds, uint hash) =>
        CountUpTo(seconds) is > 0 and int count && points[count - 1] is var point && point.Seconds > before
            ? point.Seconds == seconds && point.Hash == hash
            : null;

    /// <summary>How many readings there were between the checkpoints on either side of a time.</summary>
    public double ReadingsAround(double seconds)
    {
        int next = CountUpTo(seconds);
        return Math.Abs((next < points.Count ? points[next].Number - 1 : readings) - (next > 0 ? points[next - 1].Number : 0));
    }

    /// <summary>Forgets those of a stretch that the clock is going through anew.</summary>
    public void RemoveAfter(double seconds)
    {
        int kept = CountUpTo(seconds);
        points.RemoveRange(kept, points.Count - kept);
    }

    public void Write(Utf8JsonWriter writer)
    {
        writer.WriteNumber("readings", readings);
        writer.WriteNumbers("checkpoints", [.. points.SelectMany(point => (double[])[point.Seconds, point.Hash, point.Number])]);
    }

    public void Read(JsonElement state)
    {
        readings = state.OptionalField("readings")?.AsNumber() ?? 0;
        points.AddRange((state.OptionalField("checkpoints")?.AsNumbers() ?? []).Chunk(3).Take(Capacity).Select(saved =>
            saved is [var seconds, var hash, var number]
                ? new Point(seconds, (uint)hash, number)
                : throw new InvalidDataException("a checkpoint is cut short")));
    }

    private int CountUpTo(double seconds)
    {
        int count = points.Count;
        while (count > 0 && points[count - 1].Seconds > seconds)
        {
            count--;
        }

        return count;
    }

    /// <summary>The one whose loss leaves the shortest stretch without any, for its age. The first and the last stay.</summary>
    private int LeastNeeded()
    {
        (int least, double shortest) = (1, double.PositiveInfinity);
        for (int at = 1; at < points.Count - 1; at++)
        {
            double share = Math.Abs(points[at + 1].Number - points[at - 1].Number) / (readings - points[at - 1].Number);
            (least, shortest) = share < shortest ? (at, share) : (least, shortest);
        }

        return least;
    }

    private readonly record struct Point(double Seconds, uint Hash, double Number);
}
