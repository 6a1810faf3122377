using System.Text.Json;

namespace SoftSensor;

/// <summary>What a model keeps for one asset between readings. It holds state only; scratch space is the estimator's.</summary>
internal abstract class AssetMemory
{
    /// <summary>Writes the state as one JSON value.</summary>
    public abstract void Write(Utf8JsonWriter writer);

    /// <summary>Takes up what <see cref="Write"/> wrote for the same model.</summary>
    /// <exception cref="InvalidDataException">The state is damaged.</exception>
    public abstract void Read(JsonElement state);
}
