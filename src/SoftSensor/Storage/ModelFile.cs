using System.Buffers;
using System.Text.Json;
using SoftSensor.Flow;
using SoftSensor.Regression;

namespace SoftSensor.Storage;

/// <summary>The envelope that all model files share: version, kind, header and checksummed parameters.</summary>
internal static class ModelFile
{
    public const int FormatVersion = 1;
    private const int MaxMegabytes = 256;

    public static SensorModel Load(string path) => Parse(InputFile.Read(path, MaxMegabytes), $"'{path}'");

    public static SensorModel Load(Stream stream, string label) => Parse(InputFile.Read(stream, label, MaxMegabytes), label);

    public static void Write(SensorModel model, Stream stream)
    {
        var parameters = new ArrayBufferWriter<byte>();
        using (var compact = new Utf8JsonWriter(parameters))
        {
            model.WriteParameters(compact);
        }

        using var written = JsonDocument.Parse(parameters.WrittenMemory);
        using var writer = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n" });
        writer.WriteStartObject();
        writer.WriteNumber("formatVersion", FormatVersion);
        writer.WriteString("kind", model.Kind);
        WriteQuantities(writer, "inputs", model.Inputs);
        WriteQuantities(writer, "outputs", model.Outputs);
        writer.WriteStartObject("provenance");
        foreach ((string label, string text) in model.Provenance)
        {
            writer.WriteString(label, text);
        }

        writer.WriteEndObject();
        writer.WriteString("checksum", JsonChecksum.Of(written.RootElement));
        writer.WritePropertyName("parameters");
        writer.WriteRawValue(parameters.WrittenSpan, skipInputValidation: true);
        writer.WriteEndObject();
    }

    private static SensorModel Parse(ReadOnlyMemory<byte> bytes, string label)
    {
        int version = 0;
        try
        {
            using JsonDocument document = InputFile.ParseJson(bytes);
            JsonElement root = document.RootElement;
            version = root.Field("formatVersion").AsInteger(1, int.MaxValue);
            if (version <= FormatVersion)
            {
                return Read(root);
            }
        }
        catch (Exception error) when (error is JsonException or InvalidDataException or InvalidInputException or InvalidOperationException or ArgumentException)
        {
            string cause = error is JsonException json ? InputFile.Describe(json) : error.Message.TrimEnd('.');
            throw new InvalidInputException(
                $"{label} is damaged or is not a model file: {cause}. Copy it again, or make a model with 'softsensor fit' or 'softsensor flow build'.", error);
        }

        throw new InvalidInputException(
            $"{label} has format version {version}, which is newer than this release reads ({FormatVersion}). Upgrade SoftSensor.");
    }

    private static SensorModel Read(JsonElement root)
    {
        var header = new ModelHeader(
            ReadQuantities(root.Field("inputs")),
            ReadQuantities(root.Field("outputs")),
            root.Field("provenance").AsFields().Select(entry => KeyValuePair.Create(entry.Name, entry.Value.AsText())));
        JsonElement parameters = root.Field("parameters");
        if (root.Field("checksum").AsText() != JsonChecksum.Of(parameters))
        {
            throw new InvalidDataException("its parameters do not match their checksum");
        }

        return root.Field("kind").AsText() switch
        {
            FlowModel.KindName => FlowModelFile.Read(header, parameters),
            RegressionModel.KindName => RegressionReader.Read(header, parameters),
            string other => throw new InvalidDataException($"its kind, '{other}', is unknown"),
        };
    }

    private static IEnumerable<Quantity> ReadQuantities(JsonElement list) => list.AsItems()
        .Select(item => new Quantity(item.Field("name").AsText(), item.OptionalField("unit")?.AsText()));

    private static void WriteQuantities(Utf8JsonWriter writer, string name, IReadOnlyList<Quantity> quantities) => writer.WriteObjects(name, quantities, quantity =>
    {
        writer.WriteString("name", quantity.Name);
        if (quantity.Unit is not null)
        {
            writer.WriteString("unit", quantity.Unit);
        }
    });
}
