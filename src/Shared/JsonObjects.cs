using System.Buffers;
using System.Text.Json;

namespace SoftSensor.Storage;

/// <summary>Writes nested JSON without pairs of start and end calls.</summary>
[Microsoft.CodeAnalysis.Embedded]
internal static class JsonObjects
{
    public static JsonDocument Document(Action<Utf8JsonWriter> write)
    {
        var json = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(json))
        {
            write(writer);
        }

        return JsonDocument.Parse(json.WrittenMemory);
    }

    public static void WriteObject(this Utf8JsonWriter writer, string name, Action writeFields)
    {
        writer.WriteStartObject(name);
        writeFields();
        writer.WriteEndObject();
    }

    public static void WriteTexts(this Utf8JsonWriter writer, string name, IEnumerable<string> texts)
    {
        writer.WriteStartArray(name);
        foreach (string text in texts)
        {
            writer.WriteStringValue(text);
        }

        writer.WriteEndArray();
    }

    public static void WriteObjects<T>(this Utf8JsonWriter writer, string name, IEnumerable<T> items, Action<T> writeFields)
    {
        writer.WriteStartArray(name);
        foreach (T item in items)
        {
            writer.WriteStartObject();
            writeFields(item);
            writer.WriteEndObject();
        }

        writer.WriteEndArray();
    }
}
