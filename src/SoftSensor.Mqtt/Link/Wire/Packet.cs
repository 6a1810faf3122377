using System.Buffers.Binary;
using MQTTnet.Protocol;

namespace SoftSensor.Mqtt.Link.Wire;

/// <summary>A packet as it lies in the receive buffer. The body of an oversized one is cut short.</summary>
internal readonly ref struct Packet(byte header, ReadOnlySpan<byte> body, bool truncated)
{
    public const int MaxLengthBytes = 4;

    public byte Header { get; } = header;

    public ReadOnlySpan<byte> Body { get; } = body;

    public bool Truncated { get; } = truncated;

    public MqttControlPacketType Type => (MqttControlPacketType)(Header >> 4);

    /// <summary>The identifier that an acknowledgement starts with.</summary>
    public ushort Id => Body.Length >= 2 ? BinaryPrimitives.ReadUInt16BigEndian(Body) : throw Malformed();

    public static LinkException Malformed() => new("The answer was not MQTT. Check the port, and whether it expects TLS or WebSockets.");

    /// <summary>Reads one of MQTT's variable-length integers. Returns its size in bytes, or 0 if it is not all there.</summary>
    public static int ReadLength(ReadOnlySpan<byte> bytes, out int length)
    {
        length = 0;
        for (int index = 0; index < bytes.Length; index++)
        {
            length |= index < MaxLengthBytes ? (bytes[index] & 0x7F) << (7 * index) : throw Malformed();
            if (bytes[index] < 0x80)
            {
                return index + 1;
            }
        }

        return 0;
    }

    public static int WriteLength(Span<byte> bytes, int length)
    {
        int size = 0;
        for (; length >= 0x80; length >>= 7)
        {
            bytes[size++] = (byte)(length | 0x80);
        }

        bytes[size] = (byte)length;
        return size + 1;
    }
}
