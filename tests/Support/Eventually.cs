namespace SoftSensor.Testing;

/// <summary>Waits on a condition, for long enough that a loaded machine fails no test.</summary>
internal static class Eventually
{
    private const long TimeoutMilliseconds = 120_000;

    /// <param name="condition">Checked every few milliseconds.</param>
    /// <param name="state">Describes how things stand, if time runs out.</param>
    public static Task True(Func<bool> condition, Func<string>? state = null) => True(() => Task.FromResult(condition()), state);

    /// <inheritdoc cref="True(Func{bool}, Func{string})"/>
    public static async Task True(Func<Task<bool>> condition, Func<string>? state = null)
    {
        for (long end = Environment.TickCount64 + TimeoutMilliseconds; !await condition(); await Task.Delay(20))
        {
            if (Environment.TickCount64 > end)
            {
                throw new TimeoutException($"The condition never held. {state?.Invoke()}");
            }
        }
    }
}
