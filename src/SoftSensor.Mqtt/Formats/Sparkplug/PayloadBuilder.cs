namespace SoftSensor.Mqtt.Formats.Sparkplug;

/// <summary>Writes Sparkplug B payloads, a metric at a time, into buffers that are reused.</summary>
internal sealed class PayloadBuilder
{
    private readonly ProtoWriter payload = new();
    private readonly ProtoWriter metric = new();
    private ulong metricTime;

    public ReadOnlySpan<byte> Written => payload.Written;

    /// <summary>Starts a payload.</summary>
    /// <param name="sent">The time of the payload and of its metrics.</param>
    /// <param name="sequence">Its sequence number; commands and a node's death have none.</param>
    public PayloadBuilder Begin(DateTimeOffset sent, byte? sequence = null)
    {
        metricTime = Milliseconds(sent);
        payload.Clear().Number(Wire.Payload.Timestamp, metricTime).Number(Wire.Payload.Sequence, sequence);
        return this;
    }

    /// <summary>Starts a metric, which one of the methods that take a value ends.</summary>
    public PayloadBuilder Metric(ReadOnlySpan<byte> name, ulong? alias = null, ReadOnlySpan<byte> properties = default)
    {
        metric.Clear().Number(Wire.Metric.Timestamp, metricTime);
        if (!name.IsEmpty)
        {
            metric.Bytes(Wire.Metric.Name, name);
        }

        metric.Number(Wire.Metric.Alias, alias);
        if (!properties.IsEmpty)
        {
            metric.Bytes(Wire.Metric.Properties, properties);
        }

        return this;
    }

    /// <summary>NaN is written as null.</summary>
    public PayloadBuilder Double(double value) =>
        End(DataType.Double, double.IsNaN(value) ? Null() : metric.Double(Wire.Metric.Double, value));

    public PayloadBuilder Text(ReadOnlySpan<byte> value) => End(DataType.String, metric.Bytes(Wire.Metric.String, value));

    public PayloadBuilder Integer(long value) => End(DataType.Int64, metric.Number(Wire.Metric.Long, (ulong)value));

    public PayloadBuilder Time(DateTimeOffset? value) =>
        End(DataType.DateTime, value is null ? Null() : metric.Number(Wire.Metric.Long, Milliseconds(value.Value)));

    public PayloadBuilder Boolean(bool value) => End(DataType.Boolean, metric.Number(Wire.Metric.Boolean, value ? 1u : 0u));

    /// <summary>The properties that give a metric its unit.</summary>
    public static byte[] Unit(string unit)
    {
        ProtoWriter value = new ProtoWriter().Number(Wire.Property.DataType, (ulong)DataType.String)
            .Bytes(Wire.Property.String, System.Text.Encoding.UTF8.GetBytes(unit));
        return new ProtoWriter().Bytes(Wire.Properties.Key, "engUnit"u8).Bytes(Wire.Properties.Value, value.Written).Written.ToArray();
    }

    private static ulong Milliseconds(DateTimeOffset time) => (ulong)Math.Max(0, time.ToUnixTimeMilliseconds());

    private ProtoWriter Null() => metric.Number(Wire.Metric.IsNull, 1);

    // Only births need the type, but common decoders cannot read a value without it.
    private PayloadBuilder End(DataType type, ProtoWriter written)
    {
        payload.Bytes(Wire.Payload.Metric, written.Number(Wire.Metric.DataType, (ulong)type).Written);
        return this;
    }
}
