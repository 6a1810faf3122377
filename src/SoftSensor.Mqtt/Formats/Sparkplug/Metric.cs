namespace SoftSensor.Mqtt.Formats.Sparkplug;

/// <summary>One metric of a payload, read in place.</summary>
internal readonly ref struct Metric
{
    private const ulong StaleQuality = 500;

    private readonly ReadOnlySpan<byte> text;
    private readonly ReadOnlySpan<byte> properties;
    private readonly int valueField;
    private readonly bool isNull;

    public Metric(ReadOnlySpan<byte> bytes)
    {
        var fields = new ProtoReader(bytes);
        while (fields.Next())
        {
            switch (fields.Field, fields.Type)
            {
                case (Wire.Metric.Name, WireType.Delimited):
                    Name = fields.Bytes;
                    break;
                case (Wire.Metric.Alias, WireType.Varint):
                    Alias = fields.Number;
                    break;
                case (Wire.Metric.Timestamp, WireType.Varint):
                    Timestamp = fields.Number;
                    break;
                case (Wire.Metric.DataType, WireType.Varint):
                    Type = (DataType)fields.Number;
                    break;
                case (Wire.Metric.IsHistorical, WireType.Varint):
                    IsHistorical = fields.Number != 0;
                    break;
                case (Wire.Metric.IsNull, WireType.Varint):
                    isNull = fields.Number != 0;
                    break;
                case (Wire.Metric.Properties, WireType.Delimited):
                    properties = fields.Bytes;
                    break;
                case (Wire.Metric.Int or Wire.Metric.Long or Wire.Metric.Boolean, WireType.Varint):
                case (Wire.Metric.Float, WireType.Fixed32) or (Wire.Metric.Double, WireType.Fixed64)
                    or (Wire.Metric.String, WireType.Delimited):
                    (valueField, Bits) = (fields.Field, fields.Number);
                    text = fields.Bytes;
                    break;
            }
        }

        IsDamaged = fields.IsDamaged;
    }

    /// <summary>Empty if the metric goes by its alias.</summary>
    public ReadOnlySpan<byte> Name { get; }

    public ulong? Alias { get; }

    /// <summary>Milliseconds since 1970.</summary>
    public ulong? Timestamp { get; }

    public DataType Type { get; }

    /// <summary>The value as it is on the wire, for an integer or a boolean.</summary>
    public ulong Bits { get; }

    public bool IsHistorical { get; }

    public bool IsDamaged { get; }

    /// <summary>Whether the bits are those of a negative Int8 or Int16, which without a type cannot be told from a UInt16.</summary>
    private bool MayBeNegative =>
        Bits is (> (ulong)sbyte.MaxValue and <= byte.MaxValue) or (> (ulong)short.MaxValue and <= ushort.MaxValue);

    /// <summary>Reads the value. Data messages may leave out the type, so <paramref name="declared"/> is the birth's.</summary>
    public SignalValue Read(Signal signal, DataType declared) => (isNull ? 0 : valueField) switch
    {
        Wire.Metric.Int or Wire.Metric.Long => signal.FromNumber(Integer(Type == DataType.Unknown ? declared : Type)),
        Wire.Metric.Float => signal.FromNumber(BitConverter.UInt32BitsToSingle((uint)Bits)),
        Wire.Metric.Double => signal.FromNumber(BitConverter.UInt64BitsToDouble(Bits)),
        Wire.Metric.Boolean => signal.FromBoolean(Bits != 0),
        Wire.Metric.String => signal.FromText(text),
        _ => SignalValue.Without(SignalState.Missing),
    };

    /// <summary>What the metric's Quality property says of its value.</summary>
    public SignalState Quality()
    {
        // A set holds its keys and its values as two lists in the same order.
        int position = -1, keys = 0, values = 0;
        for (var set = new ProtoReader(properties); set.Next();)
        {
            position = set.Field == Wire.Properties.Key && System.Text.Ascii.EqualsIgnoreCase(set.Bytes, "Quality"u8) ? keys : position;
            keys += set.Field == Wire.Properties.Key ? 1 : 0;
        }

        for (var set = new ProtoReader(properties); position >= 0 && set.Next();)
        {
            if (set.Field == Wire.Properties.Value && values++ == position)
            {
                return QualityOf(set.Bytes);
            }
        }

        return SignalState.Good;
    }

    private static SignalState QualityOf(ReadOnlySpan<byte> property)
    {
        for (var fields = new ProtoReader(property); fields.Next();)
        {
            if (fields.Field is Wire.Property.Int or Wire.Property.Long)
            {
                return fields.Number == StaleQuality ? SignalState.Stale : SignalQuality.OfOpcClassic(fields.Number);
            }
        }

        return SignalState.Good;
    }

    // Signed values travel as two's complement in unsigned fields, and senders differ in how far they extend the sign.
    private double Integer(DataType type) => type switch
    {
        DataType.Int8 => (sbyte)Bits,
        DataType.Int16 => (short)Bits,
        DataType.Int32 => (int)Bits,
        DataType.Int64 => (long)Bits,
        DataType.UInt8 or DataType.UInt16 or DataType.UInt32 => (uint)Bits,
        DataType.UInt64 => Bits,
        _ => Bits > int.MaxValue || (valueField == Wire.Metric.Int && MayBeNegative) ? double.NaN : Bits,
    };
}
