using System.Text.Json;

namespace SoftSensor.Storage;

/// <summary>The envelope of a sensor's saved state: its version, and in a file of its own a checksum.</summary>
internal static class SensorState
{
    public const int FormatVersion = 3;

    /// <summary>Refuses a newer format. Format 1 has only corrections, and does not state its version.</summary>
    public static void CheckVersion(JsonElement state)
    {
        if (state.OptionalField("formatVersion")?.AsInteger(1, int.MaxValue) is > FormatVersion and int version)
        {
            throw new InvalidInputException(
                $"The saved state has format version {version}, which is newer than this release reads ({FormatVersion}). "
                + "Upgrade SoftSensor.");
        }
    }

    public static void Seal(Stream stream, Action<Utf8JsonWriter> writeState)
    {
        using JsonDocument state = JsonObjects.Document(writeState);
        using var writer = new Utf8JsonWriter(stream);
        writer.WriteStartObject();
        writer.WritePropertyName("state");
        state.WriteTo(writer);
        writer.WriteString("checksum", JsonChecksum.Of(state.RootElement));
        writer.WriteEndObject();
    }

    /// <exception cref="InvalidDataException">The state does not match its checksum.</exception>
    public static JsonElement Unseal(JsonElement file) => file.Field("checksum").AsText() == JsonChecksum.Of(file.Field("state"))
        ? file.Field("state")
        : throw new InvalidDataException("it does not match its checksum");

    /// <summary>Reads a state, and words any damage for the user.</summary>
    public static void Explain(Action read)
    {
        try
        {
            read();
        }
        catch (Exception error) when (error is JsonException or InvalidDataException or InvalidOperationException or FormatException)
        {
            string cause = error is JsonException json ? InputFile.Describe(json) : error.Message.TrimEnd('.');
            throw new InvalidInputException($"The saved state is damaged: {cause}. Restore a copy, or start with a new sensor.", error);
        }
    }
}
