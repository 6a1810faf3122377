using System.Runtime.InteropServices;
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

    /// <summary>Counts stop here, so that the sum of two still fits.</summary>
    private const uint MaxFollowing = int.MaxValue - 1;

    private readonly List<Point> points = new(Capacity + 2);
    private int sinceLast;

    /// <summary>Takes a reading that is later than the last, and keeps it if it is its turn or if it starts a stretch.</summary>
    public void Add(double seconds, uint hash, bool startsStretch)
    {
        sinceLast = (sinceLast + 1) % ReadingsBetween;
        if (sinceLast > 0 && !startsStretch)
        {
            Count(seconds, 1);
            return;
        }

        // Among older checkpoints, the readings around it may lie on either side.
        int place = CountUpTo(seconds);
        points.Insert(place, new Point(seconds, hash, place < points.Count ? ReadingsAround(seconds) : 0));
        if (points.Count > Capacity)
        {
            Thin();
        }
    }

    /// <summary>Hears of readings up to a time that it does not keep.</summary>
    public void Count(double seconds, uint readings)
    {
        int place = CountUpTo(seconds);
        if (place == 0)
        {
            points.Insert(place++, new Point(-Clock.MaxSeconds, 0, 0));
        }

        ref Point point = ref CollectionsMarshal.AsSpan(points)[place - 1];
        point.Following += Math.Min(readings, MaxFollowing - point.Following);
    }

    /// <summary>Whether a reading is one seen before, if a checkpoint lies after the time before it and up to its own.</summary>
    public bool? Recognises(double before, double seconds, uint hash) =>
        CountUpTo(seconds) is > 0 and int count && points[count - 1] is var point && point.Seconds > before
            ? point.Seconds == seconds && point.Hash == hash
            : null;

    /// <summary>The most readings that there were between the checkpoints on either side of a time.</summary>
    public uint ReadingsAround(double seconds) => CountUpTo(seconds) is > 0 and int count ? points[count - 1].Following : 0;

    /// <summary>Forgets those of a stretch that the clock is going through anew.</summary>
    public void RemoveAfter(double seconds)
    {
        int kept = CountUpTo(seconds);
        points.RemoveRange(kept, points.Count - kept);
    }

    public void Write(Utf8JsonWriter writer)
    {
        writer.WriteNumber("sinceCheckpoint", sinceLast);
        writer.WriteNumbers("checkpoints", [.. points.SelectMany(point => (double[])[point.Seconds, point.Hash, point.Following])]);
    }

    public void Read(JsonElement state)
    {
        sinceLast = state.OptionalField("sinceCheckpoint")?.AsInteger(0, ReadingsBetween) ?? 0;
        points.AddRange((state.OptionalField("checkpoints")?.AsNumbers() ?? []).Chunk(3).Take(Capacity).Select(saved =>
            saved is [var seconds, var hash, var following]
                ? new Point(seconds, (uint)hash, (uint)Math.Min(following, MaxFollowing))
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

    /// <summary>Drops the one whose loss leaves the shortest stretch without any, for its age.</summary>
    private void Thin()
    {
        // The first two stay, since an uptime starts there again, and often with the very same first reading.
        (int least, double shortest, double age) = (2, double.PositiveInfinity, points[^1].Following);
        for (int at = points.Count - 2; at > 1; at--)
        {
            age += points[at].Following + 1;
            double share = (points[at - 1].Following + points[at].Following + 1) / age;
            (least, shortest) = share < shortest ? (at, share) : (least, shortest);
        }

        (double seconds, _, uint following) = points[least];
        points.RemoveAt(least);
        Count(seconds, following + 1);
    }

    /// <summary>A reading, and how many lie between it and the next that is kept.</summary>
    private record struct Point(double Seconds, uint Hash, uint Following);
}
