namespace SoftSensor.Mqtt.Formats.Sparkplug;

/// <summary>A Sparkplug B payload, read in place. Enumerating it gives its metrics.</summary>
internal readonly ref struct SparkplugPayload
{
    private readonly ReadOnlySpan<byte> bytes;

    public SparkplugPayload(ReadOnlySpan<byte> bytes)
    {
        this.bytes = bytes;
        IsReadable = !bytes.IsEmpty;
        var fields = new ProtoReader(bytes);
        while (fields.Next())
        {
            Timestamp = fields is { Field: Wire.Payload.Timestamp, Type: WireType.Varint } ? fields.Number : Timestamp;
            Sequence = fields is { Field: Wire.Payload.Sequence, Type: WireType.Varint } ? (byte)fields.Number : Sequence;
            IsReadable &= fields.Field switch
            {
                Wire.Payload.Metric => fields.Type == WireType.Delimited && !new Metric(fields.Bytes).IsDamaged,
                Wire.Payload.Uuid => !fields.Bytes.SequenceEqual("SPBV1.0_COMPRESSED"u8),
                _ => true,
            };
        }

        IsReadable &= !fields.IsDamaged;
    }

    public bool IsReadable { get; }

    /// <summary>Milliseconds since 1970.</summary>
    public ulong? Timestamp { get; }

    public byte? Sequence { get; }

    /// <summary>The value of the integer or boolean metric with this name, if there is one.</summary>
    public ulong? Find(ReadOnlySpan<byte> name)
    {
        foreach (Metric metric in this)
        {
            if (metric.Name.SequenceEqual(name))
            {
                return metric.Bits;
            }
        }

        return null;
    }

    public Enumerator GetEnumerator() => new(bytes);

    internal ref struct Enumerator(ReadOnlySpan<byte> bytes)
    {
        private ProtoReader fields = new(bytes);

        public readonly Metric Current => new(fields.Bytes);

        public bool MoveNext()
        {
            while (fields.Next())
            {
                if (fields.Field == Wire.Payload.Metric)
                {
                    return true;
                }
            }

            return false;
        }
    }
}
