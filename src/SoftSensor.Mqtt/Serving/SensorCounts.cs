namespace SoftSensor.Mqtt.Serving;

internal enum SensorCount
{
    Good,
    Uncertain,
    Bad,

    /// <summary>The part of <see cref="Bad"/> that could not be decoded.</summary>
    Unreadable,
    RetainedIgnored,

    /// <summary>Messages whose topic gives no valid topic for an estimate.</summary>
    Unroutable,

    /// <summary>Messages from assets for which the table had no room.</summary>
    AssetsRefused,

    /// <summary>References that were compared with an estimate.</summary>
    References,
    ReferencesIgnored,
    Outliers,
    Regimes,

    /// <summary>Measured values that no working analyser would give.</summary>
    ReferencesSetAside,

    /// <summary>Messages that held more readings than the settings read.</summary>
    PassedOver,
    RebirthRequests,
    ModelsSwapped,
    ModelsRefused,
    RecordsDropped,

    /// <summary>Messages on which the pipeline threw, which only a defect can cause.</summary>
    Failures,
}

/// <summary>Totals that one thread adds to and any thread may read.</summary>
internal sealed class SensorCounts
{
    private readonly long[] totals = new long[Enum.GetValues<SensorCount>().Length];

    public long this[SensorCount which] => Volatile.Read(ref totals[(int)which]);

    public void Add(SensorCount which) => Volatile.Write(ref totals[(int)which], totals[(int)which] + 1);

    public void AddFromAnyThread(SensorCount which, int count) => Interlocked.Add(ref totals[(int)which], count);

    public void Add(Quality quality) => Add(quality switch
    {
        Quality.Good => SensorCount.Good,
        Quality.Uncertain => SensorCount.Uncertain,
        _ => SensorCount.Bad,
    });
}
