namespace SoftSensor.Mqtt.Formats;

/// <summary>Writes each estimate as a message of its own.</summary>
internal interface IEstimateEncoder
{
    /// <summary>The payload, which is valid until the next call. If it is empty, nothing is to be published.</summary>
    ReadOnlySpan<byte> Encode(in Answer answer);
}
