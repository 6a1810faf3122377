namespace SoftSensor.Tracking;

/// <summary>Shares a fleet's memory for late references equally among its assets, and keeps each within its share.</summary>
internal sealed class HistoryBudget(int megabytes)
{
    /// <summary>Two days, and an hour for the reference's own way.</summary>
    public const double KeptSeconds = 49 * 3600;

    /// <summary>Thinning one asset must not hold up the others for long, and is seldom needed if it frees one part in eight.</summary>
    private const int MaxShareBytes = 16 << 20, SparePart = 8, LeastReadings = 4;

    // A sensor is never closed, so its share returns when it has been collected.
    private readonly List<WeakReference<KeptReadings>> members = [];
    private int plannedMembers;

    /// <summary>Sees to it that one more reading fits. It allocates only while an asset grows into its share.</summary>
    public void MakeRoom(KeptReadings kept)
    {
        if (kept.Capacity == 0)
        {
            Join(kept);
        }

        Fit(kept, isFull: kept.Count == kept.Capacity);
    }

    private static int Filled(int capacity) => capacity - Math.Max(1, capacity / SparePart);

    private void Join(KeptReadings kept)
    {
        members.Add(new(kept));
        if (members.Count > plannedMembers)
        {
            members.RemoveAll(member => !member.TryGetTarget(out _));
            plannedMembers = members.Count + (members.Count / SparePart);
            members.ForEach(member => Fit(member.TryGetTarget(out KeptReadings? other) ? other : kept, isFull: false));
        }
    }

    private void Fit(KeptReadings kept, bool isFull)
    {
        long share = Math.Min(MaxShareBytes, ((long)megabytes << 20) / plannedMembers) / (kept.Width * sizeof(double));
        if (isFull || kept.Capacity > Math.Max(LeastReadings, share))
        {
            int expired = Math.Max(0, kept.Seek(kept.Newest - KeptSeconds) - 1);
            int wanted = kept.Count - expired > Filled(kept.Capacity) ? 2 * kept.Capacity : kept.Capacity;
            int capacity = (int)Math.Max(LeastReadings, Math.Min(wanted, share));
            kept.Fit(capacity, Filled(capacity), expired);
        }
    }
}
