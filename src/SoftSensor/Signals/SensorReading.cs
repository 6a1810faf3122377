namespace SoftSensor.Signals;

/// <summary>One reading, with all that its transport knows of it.</summary>
/// <param name="inputs">The inputs in the model's order, with NaN for one that cannot be used. Any condition columns may follow.</param>
public readonly ref struct SensorReading(ReadOnlySpan<double> inputs)
{
    /// <summary>The inputs in the model's order, with NaN for one that cannot be used. Any condition columns may follow.</summary>
    public ReadOnlySpan<double> Inputs { get; } = inputs;

    /// <summary>What is known of each of <see cref="Inputs"/>, or nothing. A state that is not good raises its flag.</summary>
    public ReadOnlySpan<SignalState> States { get; init; }

    /// <summary>Its own time in seconds, or NaN if it has none.</summary>
    public double Seconds { get; init; } = double.NaN;

    /// <summary>Whether <see cref="Seconds"/> came from a date or from a number with a stated unit.</summary>
    public bool IsTimeUnitKnown { get; init; }

    /// <summary>When it arrived, in seconds since 1970, or NaN. A reading with neither time stands alone, and changes no state.</summary>
    public double ArrivedSeconds { get; init; } = double.NaN;

    /// <summary>A clock that cannot be set, for the freeze check, or NaN to use the reading's time.</summary>
    public double SteadySeconds { get; init; } = double.NaN;

    /// <summary>Whether the transport says that it has sent this reading before.</summary>
    public bool IsRedelivered { get; init; }

    /// <summary>Whether it was joined from several messages, of which the last was older than one before it.</summary>
    public bool IsOutOfOrder { get; init; }
}
