using System.Text.Json;

namespace SoftSensor.Cli.Terminal;

internal static class JsonText
{
    /// <summary>The UTF-8 of one compact JSON object.</summary>
    public static byte[] Object(Action<Utf8JsonWriter> writeFields)
    {
        using var buffer = new MemoryStream();
        using (var writer = new Utf8JsonWriter(buffer))
        {
            writer.WriteStartObject();
            writeFields(writer);
            writer.WriteEndObject();
        }

        return buffer.ToArray();
    }
}
