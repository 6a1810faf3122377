using System.Text.Json;

namespace SoftSensor;

/// <summary>What a model keeps for one asset between readings. It holds state only; scratch space is the estimator's.</summary>
internal abstract class AssetMemory
{
    /// <summary>Whether an output's last estimate suffers from an unknown past, which a measurement could replace.</summary>
    public virtual bool NeedsMeasurement(int output) => false;

    /// <summary>Moves such an output's state by what a measurement at the last reading lay above its estimate.</summary>
    public virtual void SetByMeasurement(int output, double residual)
    {
    }

    /// <summary>Takes the past for unknown again, because the measurement that replaced it may have been wrong.</summary>
    public virtual void DoubtMeasurement(int output)
    {
    }

    /// <summary>Writes the state as one JSON value.</summary>
    public abstract void Write(Utf8JsonWriter writer);

    /// <summary>Takes up what <see cref="Write"/> wrote for the same model.</summary>
    /// <exception cref="InvalidDataException">The state is damaged.</exception>
    public abstract void Read(JsonElement state);
}
