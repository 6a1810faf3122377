namespace SoftSensor.Mqtt.Serving.Recent;

/// <summary>When an asset last had an estimate, and how long it usually pauses. One thread writes, and any may read.</summary>
internal sealed class Pulse(TimeProvider clock)
{
    /// <summary>How long a silence may last while the usual pause is unknown.</summary>
    public const double UsualSilenceSeconds = 60;

    private const double PausesInGap = 4, ShortestGapSeconds = 5;

    // A pause is sampled at most this often, so that the readings of a batch count as one.
    private const double SampleSeconds = 0.5;

    private (float Newest, float Middle, float Oldest) pauses = (0, 0, 0);
    private long utcTicks, timestamp;
    private float sinceSample;
    private int lastConnection = -1;

    /// <summary>The seconds after which a reading is overdue, or NaN. It goes by the median of three pauses, not by one outage.</summary>
    public double GapLimit => pauses is (var a, > 0 and var b, var c)
        ? Math.Max(ShortestGapSeconds, PausesInGap * Math.Clamp(c, Math.Min(a, b), Math.Max(a, b)))
        : double.NaN;

    /// <summary>The seconds since the last estimate, by the time of day unless that has been set back.</summary>
    public double AgeAt(DateTimeOffset now) => AgeAt(now, clock.GetTimestamp());

    /// <summary>Notes an estimate, and returns whether it follows a gap or is the first of its connection. It allocates nothing.</summary>
    public bool Beat(DateTimeOffset now, int connection)
    {
        long stamp = clock.GetTimestamp();
        double pause = lastConnection < 0 ? 0 : AgeAt(now, stamp);
        bool followsGap = connection != lastConnection || pause > (GapLimit is > 0 and var limit ? limit : UsualSilenceSeconds);
        if ((sinceSample += (float)pause) >= SampleSeconds)
        {
            (pauses, sinceSample) = (((float)Math.Max(pause, SampleSeconds), pauses.Newest, pauses.Middle), 0);
        }

        Volatile.Write(ref utcTicks, now.UtcTicks);
        Volatile.Write(ref timestamp, stamp);
        lastConnection = connection;
        return followsGap;
    }

    private double AgeAt(DateTimeOffset now, long stamp)
    {
        double byTimeOfDay = TimeSpan.FromTicks(now.UtcTicks - Volatile.Read(ref utcTicks)).TotalSeconds;
        double monotonic = clock.GetElapsedTime(Volatile.Read(ref timestamp), stamp).TotalSeconds;
        return monotonic - byTimeOfDay > Trace.ClockSetBackSeconds ? monotonic : Math.Max(0, byTimeOfDay);
    }
}
