namespace SoftSensor.Mqtt.Formats;

/// <summary>The settings of a sensor that say how its messages are laid out.</summary>
internal sealed record PayloadFormat
{
    /// <summary>Turns off a check that is otherwise made.</summary>
    public const string None = "none";

    /// <summary>The path of a reading's time.</summary>
    public string? Time { get; init; }

    /// <summary>The unit of a numeric time; null if the number's size tells.</summary>
    public double? SecondsPerTimeUnit { get; init; }

    /// <summary>The path of an array of readings.</summary>
    public string? Batch { get; init; }

    /// <summary>The one key that holds a quality, or <see cref="None"/>; null for the usual keys.</summary>
    public string? Quality { get; init; }

    /// <summary>The only values of a named quality key that are good; empty for the usual ones.</summary>
    public IReadOnlyList<string> GoodQuality { get; init; } = [];

    /// <summary>The most readings in a message.</summary>
    public required int MaxBatch { get; init; }

    public IPayloadDecoder? Decoder { get; init; }

    public IPayloadEncoder? Encoder { get; init; }

    public static bool IsNone(string? setting) => None.Equals(setting, StringComparison.OrdinalIgnoreCase);
}
