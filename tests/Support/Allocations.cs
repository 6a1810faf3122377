namespace SoftSensor.Testing;

internal static class Allocations
{
    private const int MaxRounds = 3;

    /// <summary>The bytes that this thread allocates over many calls, after one call to warm up.</summary>
    public static long During(Action action, int calls = 1000)
    {
        action();
        for (int round = 1; ; round++)
        {
            (int collections, long before) = (GC.CollectionCount(0), GC.GetAllocatedBytesForCurrentThread());
            for (int call = 0; call < calls; call++)
            {
                action();
            }

            // The count is not exact across a collection, which any other test can cause.
            long bytes = GC.GetAllocatedBytesForCurrentThread() - before;
            if (bytes == 0 || collections == GC.CollectionCount(0) || round == MaxRounds)
            {
                return bytes;
            }
        }
    }
}
