using System.Runtime.ExceptionServices;

namespace SoftSensor.Kriging.LinearAlgebra;

/// <summary>Spreads independent pieces of work over the processor's cores.</summary>
internal static class Cores
{
    // About half a millisecond: below it, waking a thread costs more than it saves.
    private const long MinSharedWork = 30_000_000;

    [ThreadStatic]
    private static bool busy;

    /// <summary>
    /// Calls <paramref name="body"/> for each index, starting them in order. Small jobs, and jobs inside another one,
    /// stay on this thread. If any call throws, the exception of the lowest index is rethrown.
    /// </summary>
    /// <param name="count">The number of pieces.</param>
    /// <param name="body">Does one piece. It must write only that piece's results.</param>
    /// <param name="work">Roughly the arithmetic operations in all the pieces together.</param>
    public static void For(int count, Action<int> body, long work = long.MaxValue)
    {
        if (WouldShare(count, work))
        {
            Share(count, body);
            return;
        }

        for (int index = 0; index < count; index++)
        {
            body(index);
        }
    }

    /// <summary>The result for each index, computed as by <see cref="For"/>.</summary>
    public static T[] Map<T>(int count, Func<int, T> body, long work = long.MaxValue)
    {
        var results = new T[count];
        For(count, index => results[index] = body(index), work);
        return results;
    }

    /// <summary>
    /// Does a second job beside one that shares its own pieces, which fills the cores that those leave idle. Both have ended when
    /// it returns or throws.
    /// </summary>
    public static (T Result, TBeside Beside) Beside<T, TBeside>(Func<T> job, Func<TBeside> beside)
    {
        if (!WouldShare(2, long.MaxValue))
        {
            return (job(), beside());
        }

        // On a thread of its own, since one of the pool's would be missed by the first job.
        Task<TBeside> other = Task.Factory.StartNew(beside, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            return (job(), other.GetAwaiter().GetResult());
        }
        finally
        {
            Task.WaitAny(other);
        }
    }

    public static bool WouldShare(int count, long work) => count > 1 && work >= MinSharedWork && !busy && Environment.ProcessorCount > 1;

    /// <summary>Runs the action with every <see cref="For"/> inside it kept on this thread.</summary>
    public static void OnOneThread(Action action)
    {
        bool wasBusy = busy;
        busy = true;
        try
        {
            action();
        }
        finally
        {
            busy = wasBusy;
        }
    }

    private static void Share(int count, Action<int> body)
    {
        var failures = new ExceptionDispatchInfo?[count];
        int next = -1;
        void TakePieces()
        {
            for (int index; (index = Interlocked.Increment(ref next)) < count;)
            {
                try
                {
                    body(index);
                }
                catch (Exception failure)
                {
                    failures[index] = ExceptionDispatchInfo.Capture(failure);
                    Volatile.Write(ref next, count);
                }
            }
        }

        Parallel.For(0, Math.Min(count, Environment.ProcessorCount), _ => OnOneThread(TakePieces));
        Array.Find(failures, failure => failure is not null)?.Throw();
    }
}
