using SoftSensor.Mqtt.Formats.Custom;
using SoftSensor.Mqtt.Formats.Json;
using SoftSensor.Mqtt.Formats.LineProtocol;

namespace SoftSensor.Mqtt.Formats.Selection;

/// <summary>Hands a message to the host's own decoder if there is one, and otherwise to that of the format which it is in.</summary>
internal sealed class MessageDecoder
{
    private readonly CustomDecoder? custom;
    private readonly LineProtocolDecoder lines;
    private readonly JsonDecoder json;

    /// <inheritdoc cref="JsonDecoder(SignalSet, Signal, DecodingSpace, IReadingReceiver)"/>
    public MessageDecoder(SignalSet set, Signal? lone, DecodingSpace space, IReadingReceiver receiver)
    {
        custom = set.Payload.Decoder is { } own ? new CustomDecoder(own, set, space.Reading, receiver) : null;
        lines = new LineProtocolDecoder(set, space.Series, space.Reading, receiver);
        json = new JsonDecoder(set, lone, space, receiver);
        space.Reading.SecondsPerTimeUnit = set.Payload.SecondsPerTimeUnit;
    }

    public void Decode(ReadOnlySpan<byte> payload, DateTimeOffset arrived, bool oversized)
    {
        if (custom is not null)
        {
            custom.Decode(payload, oversized);
        }
        else if (!oversized && LineProtocolDecoder.IsOne(payload))
        {
            lines.Decode(payload);
        }
        else
        {
            json.Decode(payload, arrived, oversized);
        }
    }
}
