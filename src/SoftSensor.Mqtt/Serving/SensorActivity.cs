namespace SoftSensor.Mqtt.Serving;

/// <summary>When a sensor last had a reading, and how long its estimates have been bad. One thread writes; any may read.</summary>
internal sealed class SensorActivity(TimeProvider clock)
{
    private static readonly TimeSpan MaxTimeOnlyBad = TimeSpan.FromMinutes(1);

    // A busy sensor need not wait for the minute. But a fleet's few broken assets may all report together, so the run must
    // also be long enough for every asset to have had two turns.
    private const int MinBadRun = 100;
    private const int TurnsPerAsset = 2;

    private long lastHeard = clock.GetTimestamp();
    private long badSince;
    private long badRun;

    /// <summary>The time since the last reading, or since the start.</summary>
    public TimeSpan Silence => clock.GetElapsedTime(Volatile.Read(ref lastHeard));

    /// <summary>How many estimates in a row have been bad.</summary>
    public long BadRun => Volatile.Read(ref badRun);

    public void Heard(long timestamp) => Volatile.Write(ref lastHeard, timestamp);

    public void Answered(Quality quality)
    {
        if (quality == Quality.Bad && badRun == 0)
        {
            Volatile.Write(ref badSince, clock.GetTimestamp());
        }

        Volatile.Write(ref badRun, quality == Quality.Bad ? badRun + 1 : 0);
    }

    public bool IsOnlyBad(int assetCount) => BadRun is > 0 and long run
        && (run >= Math.Max(MinBadRun, (long)TurnsPerAsset * assetCount)
        || clock.GetElapsedTime(Volatile.Read(ref badSince)) >= MaxTimeOnlyBad);
}
