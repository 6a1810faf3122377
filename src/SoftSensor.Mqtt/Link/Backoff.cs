namespace SoftSensor.Mqtt.Link;

/// <summary>Doubling waits between attempts to connect, with jitter so that a fleet does not return all at once.</summary>
internal sealed class Backoff(TimeSpan longest, Random random)
{
    private static readonly TimeSpan Shortest = TimeSpan.FromMilliseconds(100);

    private TimeSpan ceiling = Shortest;

    public TimeSpan Next()
    {
        TimeSpan wait = (ceiling < longest ? ceiling : longest) * (0.5 + (random.NextDouble() / 2));
        ceiling = ceiling < longest ? ceiling * 2 : ceiling;
        return wait;
    }

    public void Reset() => ceiling = Shortest;
}
