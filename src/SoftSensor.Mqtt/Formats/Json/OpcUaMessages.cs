namespace SoftSensor.Mqtt.Formats.Json;

/// <summary>Recognises the messages of OPC UA PubSub's JSON mapping (OPC 10000-14).</summary>
internal static class OpcUaMessages
{
    private static readonly byte[][] DataSetKeys = Words.Of("Payload", "DataSetWriterId");

    private static readonly byte[][] TypesWithoutData = Words.Of(
        "ua-keepalive", "ua-metadata", "ua-status", "ua-application", "ua-endpoints", "ua-connection",
        "ua-action-request", "ua-action-response", "ua-action-metadata", "ua-action-responder");

    public static bool IsDataSet(JsonNode message) => message.ChildAmong(DataSetKeys) is not null;

    /// <summary>Whether it is not meant to hold values. Without a type, a keep-alive is a data set with no payload.</summary>
    public static bool HoldsNoData(JsonNode message) =>
        message.Child("Messages"u8) is { IsObject: true } single ? HoldsNoData(single)
        : message.Child("MessageType"u8) is { } type ? Words.Contains(TypesWithoutData, type.Text)
        : IsDataSet(message) && message.Child("Payload"u8) is null && message.ChildAmong(JsonSignals.ValueKeys) is null;
}
