namespace SoftSensor.Mqtt.Formats.Json;

/// <summary>The buffers that grow with a message. A sensor's decoders take turns, so they share one set.</summary>
internal sealed class DecodingSpace(int signalCount)
{
    public JsonTree Tree { get; } = new();

    public TagSeries Series { get; } = new(signalCount);

    public Reading Reading { get; } = new(signalCount);
}
