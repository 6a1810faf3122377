namespace SoftSensor.Mqtt.Formats;

/// <summary>One decoded reading: a sample for each of the model's inputs, then each of its outputs. It is reused.</summary>
internal sealed class Reading(int signalCount)
{
    private readonly int[] ranks = new int[signalCount];
    private readonly double[] sampleSeconds = new double[signalCount];
    private bool hasSampleSeconds;
    private double? seconds;

    public SignalValue[] Samples { get; } = new SignalValue[signalCount];

    /// <summary>The id as JSON, or nothing.</summary>
    public ReadOnlyMemory<byte> Id { get; set; }

    /// <summary>The time as JSON, or nothing.</summary>
    public ReadOnlyMemory<byte> Ts
    {
        get;
        set => (field, seconds) = (value, null);
    }

    /// <summary>The unit of a numeric <see cref="Ts"/>; null if its size tells.</summary>
    public double? SecondsPerTimeUnit { get; set; }

    /// <summary>
    /// Its own time, in seconds since 1970 or on the device's clock; NaN if it has none. Unless it was set, it is read from
    /// <see cref="Ts"/> when first asked for.
    /// </summary>
    public double Seconds
    {
        get => seconds ??= SourceTime.Seconds(Ts.Span, SecondsPerTimeUnit);
        set => seconds = value;
    }

    /// <summary>Whether its protocol numbers the messages, so that a value is the newest whatever its time says.</summary>
    public bool IsSequenced { get; init; }

    /// <summary>The flags that say why there can be no estimate at all, if that is so.</summary>
    public string[]? Fault { get; set; }

    /// <summary>Whether the message that prompted it had a value older than the one held.</summary>
    public bool IsOutOfOrder { get; set; }

    /// <summary>How many signals the message mentions.</summary>
    public int Mentioned { get; private set; }

    public void Clear()
    {
        ClearSamples();
        Id = Ts = default;
        Fault = null;
    }

    public void ClearSamples()
    {
        Samples.AsSpan().Fill(SignalValue.Absent);
        (Mentioned, hasSampleSeconds) = (0, false);
    }

    /// <summary>A sample's own time if it was stamped on its own, and otherwise the reading's.</summary>
    public double SecondsOf(int signal) => hasSampleSeconds && !double.IsNaN(sampleSeconds[signal]) ? sampleSeconds[signal] : Seconds;

    /// <summary>Offers a value. The lowest rank, which is the closest match of its name, wins; a tie must agree.</summary>
    /// <returns>Whether it was taken.</returns>
    public bool Offer(int signal, SignalValue sample, int rank)
    {
        ref SignalValue held = ref Samples[signal];
        if (held.State == SignalState.Absent || rank < ranks[signal])
        {
            Mentioned += held.State == SignalState.Absent ? 1 : 0;
            held = sample;
            ranks[signal] = rank;
            return true;
        }

        held = rank == ranks[signal] && held != sample ? SignalValue.Without(SignalState.Ambiguous) : held;
        return false;
    }

    /// <summary>Gives a sample a time of its own.</summary>
    public void Stamp(int signal, double ownSeconds)
    {
        if (!hasSampleSeconds)
        {
            sampleSeconds.AsSpan().Fill(double.NaN);
            hasSampleSeconds = true;
        }

        sampleSeconds[signal] = ownSeconds;
    }

    /// <summary>Applies what the source says of the whole reading.</summary>
    public void Judge(SignalState bySource)
    {
        for (int i = 0; bySource > SignalState.Good && i < Samples.Length; i++)
        {
            Samples[i] = Samples[i].Judged(bySource);
        }
    }
}
