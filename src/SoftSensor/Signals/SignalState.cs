namespace SoftSensor.Signals;

/// <summary>What is known of one value in a reading. Only <see cref="Good"/> and <see cref="Uncertain"/> values are used.</summary>
public enum SignalState : byte
{
    /// <summary>The reading does not mention it.</summary>
    Absent,

    /// <summary>Nothing speaks against it.</summary>
    Good,

    /// <summary>Its source doubts it.</summary>
    Uncertain,

    /// <summary>It is null, not finite, not a number or a sentinel.</summary>
    Missing,

    /// <summary>Its source says that it is bad.</summary>
    Bad,

    /// <summary>The reading gives it two different values.</summary>
    Ambiguous,

    /// <summary>It comes in another unit than the model's.</summary>
    WrongUnit,

    /// <summary>It is too old.</summary>
    Stale,
}
