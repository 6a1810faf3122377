namespace SoftSensor.Mqtt.Formats;

/// <summary>Everything that is published for one reading.</summary>
internal readonly ref struct Answer
{
    /// <summary>The reading's id as JSON, or nothing.</summary>
    public ReadOnlySpan<byte> Id { get; init; }

    /// <summary>The reading's time as JSON, or nothing.</summary>
    public ReadOnlySpan<byte> Ts { get; init; }

    /// <summary>When the reading arrived.</summary>
    public required DateTimeOffset Time { get; init; }

    /// <summary>How to write <see cref="Time"/>, for a reading that has no time of its own.</summary>
    public TimeSpelling TimeSpelling { get; init; }

    /// <summary>The short fingerprint of the model that made it.</summary>
    public required string Model { get; init; }

    public required Quality Quality { get; init; }

    /// <summary>Each output's own quality, or nothing if there has been no reading.</summary>
    public required ReadOnlySpan<Quality> Qualities { get; init; }

    public required ReadOnlySpan<Estimate> Estimates { get; init; }

    public required ReadOnlySpan<string> Flags { get; init; }

    /// <summary>
    /// The part of each estimate that came from references; NaN when it is bad. Empty unless the sensor takes references.
    /// </summary>
    public ReadOnlySpan<double> Corrections { get; init; }

    /// <summary>Each output's integral over time, which a bad estimate has too. Empty unless the sensor keeps totals.</summary>
    public ReadOnlySpan<Estimate> Totals { get; init; }

    /// <summary>The time that the totals leave out.</summary>
    public double UncountedSeconds { get; init; }
}
