namespace SoftSensor.Mqtt.Serving;

/// <summary>Why a sensor that is being served may still be of no use, and needs a person.</summary>
internal enum TroubleCause
{
    OnlyBad,
    Silent,
    StateNotSaved,
    ModelRefused,
    ModelChanged,
}

/// <summary>A cause, and a sentence about it.</summary>
internal sealed record SensorTrouble(TroubleCause Cause, string Detail);
