namespace SoftSensor.Mqtt.Formats;

/// <summary>One value in the model's units. It is NaN unless its state lets it be used.</summary>
internal readonly record struct SignalValue(double Value, SignalState State)
{
    public static SignalValue Absent => Without(SignalState.Absent);

    public static SignalValue Without(SignalState state) => new(double.NaN, state);

    public static SignalState Worse(SignalState first, SignalState? second) => second > first ? second.Value : first;

    /// <summary>This value, given what its source says of it.</summary>
    public SignalValue Judged(SignalState bySource) => bySource switch
    {
        SignalState.Bad or SignalState.Stale or SignalState.WrongUnit when State != SignalState.Absent => Without(bySource),
        SignalState.Uncertain when State == SignalState.Good => this with { State = bySource },
        _ => this,
    };
}
