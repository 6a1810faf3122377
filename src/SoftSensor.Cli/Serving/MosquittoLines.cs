using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Cli.Serving;

/// <summary>Command lines for Mosquitto's clients, safe to paste into a POSIX shell, or on Windows into cmd.</summary>
internal static class MosquittoLines
{
    public static string Subscribe(MqttSettings broker, IEnumerable<string> filters) =>
        $"mosquitto_sub {Address(broker)} -v {string.Join(' ', filters.Select(filter => $"-t {Quoted(filter)}"))}";

    public static string Publish(MqttSettings broker, string topic, string payload) =>
        $"mosquitto_pub {Address(broker)} -t {Quoted(topic)} -m {Quoted(payload)}";

    public static string Quoted(string word) =>
        word.Length > 0 && word.All(letter => char.IsAsciiLetterOrDigit(letter) || "./_-:".Contains(letter)) ? word
            : OperatingSystem.IsWindows() ? $"\"{word.Replace("\"", "\\\"", StringComparison.Ordinal)}\""
            : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    private static string Address(MqttSettings broker) => $"-h {Quoted(broker.Host)} -p {broker.Port}";
}
