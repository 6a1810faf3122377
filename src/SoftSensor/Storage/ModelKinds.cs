using System.Text.Json;

namespace SoftSensor.Storage;

/// <summary>Finds the reader for each kind of model. A reader throws <see cref="InvalidDataException"/> on damage.</summary>
internal static partial class ModelKinds
{
    private delegate SensorModel Reader(ModelHeader header, JsonElement parameters);

    public static SensorModel Read(string kind, ModelHeader header, JsonElement parameters)
    {
        Dictionary<string, Reader> readers = [];
        AddFlow(readers);
        AddRegression(readers);
        return readers.TryGetValue(kind, out Reader? read)
            ? read(header, parameters)
            : throw new InvalidDataException($"its kind, '{kind}', is unknown");
    }

    static partial void AddFlow(Dictionary<string, Reader> readers);

    static partial void AddRegression(Dictionary<string, Reader> readers);
}
