using System.Buffers;
using System.Buffers.Binary;

namespace SoftSensor.Mqtt.Formats.Sparkplug;

/// <summary>Writes the fields of a Protocol Buffers message into a buffer that is reused.</summary>
internal sealed class ProtoWriter
{
    private readonly ArrayBufferWriter<byte> buffer = new();

    public ReadOnlySpan<byte> Written => buffer.WrittenSpan;

    public ProtoWriter Clear()
    {
        buffer.ResetWrittenCount();
        return this;
    }

    /// <summary>Null leaves the field out.</summary>
    public ProtoWriter Number(int field, ulong? value) => value is null ? this : Tag(field, WireType.Varint).Varint(value.Value);

    public ProtoWriter Double(int field, double value)
    {
        Tag(field, WireType.Fixed64);
        BinaryPrimitives.WriteDoubleLittleEndian(buffer.GetSpan(sizeof(double)), value);
        buffer.Advance(sizeof(double));
        return this;
    }

    public ProtoWriter Bytes(int field, ReadOnlySpan<byte> value)
    {
        Tag(field, WireType.Delimited).Varint((ulong)value.Length);
        buffer.Write(value);
        return this;
    }

    private ProtoWriter Tag(int field, WireType type) => Varint((uint)((field << 3) | (int)type));

    private ProtoWriter Varint(ulong value)
    {
        Span<byte> room = buffer.GetSpan(10);
        int length = 0;
        for (; value >= 0x80; value >>= 7)
        {
            room[length++] = (byte)(value | 0x80);
        }

        room[length] = (byte)value;
        buffer.Advance(length + 1);
        return this;
    }
}
