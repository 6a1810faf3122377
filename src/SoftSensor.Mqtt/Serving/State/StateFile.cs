using System.Buffers;
using System.Text;
using System.Text.Json;
using SoftSensor.Storage;

namespace SoftSensor.Mqtt.Serving.State;

/// <summary>
/// The format of saved corrections: a line with the version, then a line of JSON for each change, of which an asset's
/// last counts. Each line has its own checksum, so damage costs only the lines that it touches.
/// </summary>
internal static class StateFile
{
    public const int FormatVersion = 1;

    public static ReadOnlySpan<byte> Header => "{\"formatVersion\":1}\n"u8;

    /// <summary>An asset's state as a JSON object, of which <paramref name="writeMembers"/> writes all but the name.</summary>
    public static byte[] State(string asset, Action<Utf8JsonWriter> writeMembers)
    {
        var json = new ArrayBufferWriter<byte>(1024);
        using (var writer = new Utf8JsonWriter(json))
        {
            writer.WriteStartObject();
            writer.WriteString("asset", asset);
            writeMembers(writer);
            writer.WriteEndObject();
        }

        return json.WrittenSpan.ToArray();
    }

    public static byte[] Line(byte[] state)
    {
        using var document = JsonDocument.Parse(state);
        return [.. "{\"state\":"u8, .. state, .. Encoding.UTF8.GetBytes($",\"checksum\":\"{JsonChecksum.Of(document.RootElement)}\"}}\n")];
    }

    /// <summary>Hands over each sound line in order, and returns the number of the first damaged one, if any is.</summary>
    /// <exception cref="InvalidInputException">The file cannot be read, or is from a newer release.</exception>
    public static int? Read(string path, Action<string, JsonElement, byte[]> take)
    {
        ReadOnlyMemory<byte> text = InputFile.Read(path, PacedFile.MaxMegabytes);
        int number = 0;
        int? firstDamaged = null;
        foreach (Range range in text.Span.TrimEnd("\r\n"u8).Split((byte)'\n'))
        {
            number++;
            ReadOnlyMemory<byte> line = text[range];
            try
            {
                ReadLine(path, line, number == 1, take);
            }
            catch (Exception error) when (error is JsonException or InvalidDataException or InvalidOperationException or FormatException)
            {
                firstDamaged ??= number;
            }
        }

        return firstDamaged;
    }

    private static void ReadLine(string path, ReadOnlyMemory<byte> line, bool isHeader, Action<string, JsonElement, byte[]> take)
    {
        using JsonDocument document = InputFile.ParseJson(line);
        JsonElement root = document.RootElement;
        if (!isHeader)
        {
            JsonElement state = root.Field("state");
            string asset = root.Field("checksum").AsText() == JsonChecksum.Of(state)
                ? state.Field("asset").AsText()
                : throw new InvalidDataException();
            take(asset, state, [.. line.Span, (byte)'\n']);
        }
        else if (root.Field("formatVersion").AsInteger(1, int.MaxValue) is > FormatVersion and int version)
        {
            throw new InvalidInputException(
                $"'{path}' has format version {version}, which is newer than this release reads ({FormatVersion}). "
                    + "Upgrade SoftSensor, or move the file away to start without its corrections.");
        }
    }
}
