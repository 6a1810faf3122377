using System.Buffers.Binary;

namespace SoftSensor.Mqtt.Formats.Sparkplug;

/// <summary>Steps through the fields of a Protocol Buffers message without allocating or throwing.</summary>
internal ref struct ProtoReader(ReadOnlySpan<byte> message)
{
    private ReadOnlySpan<byte> rest = message;

    public int Field { get; private set; }

    /// <summary>The field's value if it is a varint, or its bits if it has a fixed width.</summary>
    public ulong Number { get; private set; }

    /// <summary>The field's value if it is text or a message.</summary>
    public ReadOnlySpan<byte> Bytes { get; private set; }

    public WireType Type { get; private set; }

    /// <summary>Whether <see cref="Next"/> stopped before the end.</summary>
    public bool IsDamaged { get; private set; }

    public bool Next()
    {
        if (rest.IsEmpty || IsDamaged)
        {
            return false;
        }

        ulong tag = TakeVarint();
        (Field, Type) = ((int)(tag >> 3), (WireType)(tag & 7));
        Number = Type switch
        {
            WireType.Varint => TakeVarint(),
            WireType.Fixed64 => BinaryPrimitives.TryReadUInt64LittleEndian(Take(sizeof(ulong)), out ulong wide) ? wide : 0,
            WireType.Fixed32 => BinaryPrimitives.TryReadUInt32LittleEndian(Take(sizeof(uint)), out uint narrow) ? narrow : 0,
            _ => 0,
        };
        Bytes = Type == WireType.Delimited ? Take(TakeVarint()) : [];
        IsDamaged |= tag > uint.MaxValue || Field == 0 || Type is not (<= WireType.Delimited or WireType.Fixed32);
        return !IsDamaged;
    }

    private ulong TakeVarint()
    {
        ulong value = 0;
        for (int shift = 0; shift < 64 && Take(1) is [var next]; shift += 7)
        {
            value |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return value;
            }
        }

        IsDamaged = true;
        return 0;
    }

    private ReadOnlySpan<byte> Take(ulong length)
    {
        IsDamaged |= length > (ulong)rest.Length;
        ReadOnlySpan<byte> taken = IsDamaged ? [] : rest[..(int)length];
        rest = rest[taken.Length..];
        return taken;
    }
}

internal enum WireType
{
    Varint = 0,
    Fixed64 = 1,
    Delimited = 2,
    Fixed32 = 5,
}
