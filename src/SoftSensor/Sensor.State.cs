using System.Runtime.InteropServices;
using System.Text.Json;
using SoftSensor.Drift;
using SoftSensor.Signals.Timing;
using SoftSensor.Storage;

namespace SoftSensor;

// Saving and restoring. The freeze check is left out, as are the readings of a mere History: they soon fill again.
public sealed partial class Sensor
{
    /// <summary>Writes the sensor's state with a checksum, for <see cref="SensorFleet.Restore"/>. The stream stays open.</summary>
    public void Save(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        SensorState.Seal(stream, writer => Save(writer, StateParts.All));
    }

    /// <summary>Writes parts of the sensor's state as one JSON object, for <see cref="Load"/>.</summary>
    public void Save(Utf8JsonWriter writer, StateParts parts)
    {
        ArgumentNullException.ThrowIfNull(writer);
        writer.WriteStartObject();
        writer.WriteNumber("formatVersion", SensorState.FormatVersion);
        writer.WriteString("model", Model.Fitted.Fingerprint);
        if (drift is not null && parts.HasFlag(StateParts.Corrections))
        {
            writer.WritePropertyName("outputs");
            drift.Write(writer);
        }

        if (!double.IsNaN(LatestSeconds) && parts.HasFlag(StateParts.Running))
        {
            writer.WritePropertyName("timeline");
            clock!.Write(writer);
            if (memory is not null && isMemoryStarted)
            {
                writer.WritePropertyName("memory");
                memory.Write(writer);
            }

            if (totals is not null)
            {
                writer.WritePropertyName("totals");
                totals.Write(writer);
            }

            periods?.Write(writer);
        }

        if (Fleet.Options.LateReferences && parts == StateParts.All)
        {
            writer.WriteBase64String("history", MemoryMarshal.AsBytes(history!.Kept.From(0)));
        }

        writer.WriteEndObject();
    }

    /// <summary>The readings kept for late references, or only their changes since the last call. Valid until the fleet's next.</summary>
    public ReadOnlySpan<byte> ExportHistory(bool onlyChanges) => Fleet.Options.LateReferences ? history!.Export(onlyChanges) : [];

    /// <summary>Takes up each result of <see cref="ExportHistory"/> in turn. They must come from a sensor of the same model.</summary>
    /// <exception cref="InvalidDataException">The bytes are not whole readings.</exception>
    public void ImportHistory(ReadOnlySpan<byte> exported) => history?.Import(exported);

    /// <summary>
    /// Goes on from the same asset's sensor under another model: the totals and periods of outputs with the same name and unit
    /// carry over, and so does the order of time. This sensor keeps its own corrections, and its memory starts afresh.
    /// </summary>
    public void ContinueFrom(Sensor previous)
    {
        ArgumentNullException.ThrowIfNull(previous);
        using JsonDocument state = JsonObjects.Document(writer => previous.Save(writer, StateParts.Running));
        LoadRunning(state.RootElement, isSameModel: false);
    }

    /// <summary>
    /// Lets a host keep the totals and their time far more often than the whole state. It allocates nothing. To carry a restored sensor
    /// over a crash, overwrite the numbers with those that were kept last. Its memory takes the time in between for lost readings.
    /// </summary>
    /// <param name="exchange">Gets the numbers in several runs, which are alike for the same outputs and options.</param>
    public void ExchangeTotals(Action<Span<double>> exchange)
    {
        ArgumentNullException.ThrowIfNull(exchange);
        clock?.Exchange(exchange);
        totals?.Exchange(exchange);
    }

    /// <summary>As <see cref="ExchangeTotals"/>, for the periods. If there are totals too, the time goes with those alone.</summary>
    public void ExchangePeriods(Action<Span<double>> exchange)
    {
        ArgumentNullException.ThrowIfNull(exchange);
        (totals is null ? clock : null)?.Exchange(exchange);
        periods?.Exchange(exchange);
    }

    /// <summary>Takes up parts of a saved state. Corrections and memory that belong to another model are passed over.</summary>
    /// <exception cref="InvalidInputException">The state is damaged, or from a newer release.</exception>
    public void Load(JsonElement state, StateParts parts) => SensorState.Explain(() =>
    {
        SensorState.CheckVersion(state);
        bool isFirstFormat = state.OptionalField("formatVersion") is null;
        bool isSameModel = isFirstFormat || state.Field("model").AsText() == Model.Fitted.Fingerprint;
        if (isSameModel && parts.HasFlag(StateParts.Corrections))
        {
            JsonElement? corrections = isFirstFormat ? state.Field("outputs") : state.OptionalField("outputs");
            drift = corrections is null ? null : new DriftCorrection(Model.Fitted, Fleet.Options, corrections);
        }

        if (parts.HasFlag(StateParts.Running))
        {
            LoadRunning(state, isSameModel);
        }

        ImportHistory(isSameModel && parts == StateParts.All ? state.OptionalField("history")?.GetBytesFromBase64() : null);
    });

    private void LoadRunning(JsonElement state, bool isSameModel)
    {
        if (clock is not null && state.OptionalField("timeline") is { } savedClock)
        {
            clock = new Clock(Fleet.ClockRules);
            clock.Read(savedClock, state.OptionalField("totals"));
        }

        isMemoryStarted = false;
        if (isSameModel && memory is not null && state.OptionalField("memory") is { } savedMemory)
        {
            memory.Read(savedMemory);
            isMemoryStarted = true;
        }

        if (state.OptionalField("totals") is { } savedTotals)
        {
            totals?.Read(savedTotals);
        }

        periods?.Read(state);
    }
}
