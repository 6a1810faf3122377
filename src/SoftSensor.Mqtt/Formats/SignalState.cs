namespace SoftSensor.Mqtt.Formats;

/// <summary>What is known of one value in a reading. Only <see cref="Sound"/> and <see cref="Uncertain"/> values are used.</summary>
internal enum SignalState : byte
{
    /// <summary>The message does not mention it.</summary>
    Absent,
    Sound,

    /// <summary>Its source doubts it.</summary>
    Uncertain,

    /// <summary>It is null, not finite, not a number or a sentinel.</summary>
    Missing,

    /// <summary>Its source says that it is bad.</summary>
    Bad,

    /// <summary>The message gives it two different values.</summary>
    Ambiguous,

    /// <summary>It comes with another unit than the model's.</summary>
    WrongUnit,
    Stale,
}
