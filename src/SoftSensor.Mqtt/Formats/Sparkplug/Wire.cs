namespace SoftSensor.Mqtt.Formats.Sparkplug;

/// <summary>The field numbers and names of the Sparkplug B specification that we use.</summary>
internal static class Wire
{
    public static ReadOnlySpan<byte> Rebirth => "Node Control/Rebirth"u8;

    public static ReadOnlySpan<byte> BirthDeathSequence => "bdSeq"u8;

    internal static class Payload
    {
        public const int Timestamp = 1, Metric = 2, Sequence = 3, Uuid = 4;
    }

    internal static class Metric
    {
        public const int Name = 1, Alias = 2, Timestamp = 3, DataType = 4, IsHistorical = 5, IsNull = 7, Properties = 9;
        public const int Int = 10, Long = 11, Float = 12, Double = 13, Boolean = 14, String = 15;
    }

    internal static class Properties
    {
        public const int Key = 1, Value = 2;
    }

    internal static class Property
    {
        public const int DataType = 1, Int = 3, Long = 4, String = 8;
    }
}

internal enum DataType : uint
{
    Unknown = 0,
    Int8 = 1,
    Int16 = 2,
    Int32 = 3,
    Int64 = 4,
    UInt8 = 5,
    UInt16 = 6,
    UInt32 = 7,
    UInt64 = 8,
    Double = 10,
    Boolean = 11,
    String = 12,
    DateTime = 13,
}
