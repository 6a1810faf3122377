namespace SoftSensor.Mqtt.Link;

/// <summary>What an MQTT 5 broker says for itself, for the log.</summary>
internal static class BrokerReason
{
    /// <summary>The most of a topic or a reason that is shown. Either may be 64 KiB.</summary>
    public const int Longest = 200;

    /// <summary>A reason code, with the Reason String and the Server Reference if the broker gave them.</summary>
    public static string Describe(Enum code, string? text, string? otherServer = null) =>
        code + (string.IsNullOrEmpty(text) ? "" : $": \"{Cut(text)}\"")
        + (string.IsNullOrEmpty(otherServer) ? "" : $"; it refers to the server '{Cut(otherServer)}'");

    private static string Cut(string text) => text[..Math.Min(text.Length, Longest)];
}
