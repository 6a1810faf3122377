using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace SoftSensor.Mqtt.Serving.Recent;

/// <summary>What a sensor's assets did lately, for the live page. Its size is fixed, so each one's share shrinks as more come.</summary>
internal sealed class RecentPast
{
    /// <summary>For all the sensors of a service. Two thirds hold the points, and the rest the traces themselves and their marks.</summary>
    public const int ServiceBytes = 12_000_000;

    private const int MostPoints = 2048, FewestPoints = 8, MostMarks = 48, TraceBytes = 240;

    private readonly Dictionary<string, Trace> traces = new(StringComparer.Ordinal);
    private readonly Stack<int> freeSlots = new();
    private readonly TracePoint[] points;
    private readonly TraceCell[] cells;
    private readonly int outputs, markBytes, bytesBesidePoints, mostSlots;
    private int slots = 1;

    public RecentPast(int bytes, int outputs, bool hasReferences, bool hasPeriods)
    {
        (this.outputs, bytesBesidePoints) = (outputs, bytes / 3);
        points = new TracePoint[(bytes - bytesBesidePoints) / (Unsafe.SizeOf<TracePoint>() + (outputs * Unsafe.SizeOf<TraceCell>()))];
        cells = new TraceCell[points.Length * outputs];
        markBytes = outputs * ((hasReferences ? Unsafe.SizeOf<ReferenceMark>() : 0) + (hasPeriods ? Unsafe.SizeOf<PeriodMark>() : 0));
        mostSlots = Math.Min(points.Length / FewestPoints, bytesBesidePoints / (TraceBytes + markBytes));
    }

    /// <summary>The assets of the saved state or the last model that have had no estimate yet, and since when.</summary>
    public required ConcurrentDictionary<string, DateTimeOffset> Unheard { get; init; }

    /// <summary>How often the service has connected. No line may be drawn from one connection to the next.</summary>
    public int Connections { get; set; }

    private int PointsEach => Math.Min(MostPoints, points.Length / slots);

    private int MarksEach => outputs * Math.Min(MostMarks, ((bytesBesidePoints / slots) - TraceBytes) / Math.Max(1, markBytes));

    /// <summary>The asset's trace, which is made if need be. Null if even the smallest shares leave no room.</summary>
    public Trace? TraceOf(string asset)
    {
        if (traces.TryGetValue(asset, out Trace? known) || traces.Count == mostSlots)
        {
            return known;
        }

        if (traces.Count == slots)
        {
            // Room is made for a quarter more at a time, since it moves every trace.
            slots = Math.Min(mostSlots, slots + 1 + (slots / 4));
            foreach (Trace trace in traces.Values.OrderBy(trace => trace.Slot))
            {
                trace.Shrink(PointsEach);
                (trace.References, trace.Periods) = ([.. trace.References.TakeLast(MarksEach)], [.. trace.Periods.TakeLast(MarksEach)]);
            }
        }

        return traces[asset] = new Trace(points, cells, outputs, freeSlots.TryPop(out int free) ? free : traces.Count, PointsEach);
    }

    public void Forget(string asset)
    {
        if (traces.Remove(asset, out Trace? trace))
        {
            freeSlots.Push(trace.Slot);
        }
    }

    public void AddReference(string asset, IEnumerable<ReferenceMark> marks)
    {
        Trace? trace = TraceOf(asset);
        trace?.References = [.. trace.References.Concat(marks).TakeLast(MarksEach)];
    }

    /// <summary>Takes a mark for each output. A period that is reported again replaces its first report.</summary>
    public void AddPeriod(string asset, PeriodMark[] marks)
    {
        Trace? trace = traces.GetValueOrDefault(asset);
        trace?.Periods = [.. trace.Periods.Where(period => period.Start != marks[0].Start).Concat(marks).TakeLast(MarksEach)];
    }
}
