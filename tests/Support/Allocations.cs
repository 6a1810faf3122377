namespace SoftSensor.Testing;

internal static class Allocations
{
    /// <summary>The bytes that this thread allocates over many calls, after one call to warm up.</summary>
    public static long During(Action action, int calls = 1000)
    {
        action();
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int call = 0; call < calls; call++)
        {
            action();
        }

        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
