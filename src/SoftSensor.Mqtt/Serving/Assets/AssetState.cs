using System.Buffers.Binary;
using System.Text.Json;
using SoftSensor.Mqtt.Formats;
using SoftSensor.Storage;

namespace SoftSensor.Mqtt.Serving.Assets;

/// <summary>An asset's own sensor, and the fingerprints of its latest references, so that none counts twice.</summary>
internal sealed class AssetState(string name, Sensor sensor)
{
    private const int Remembered = 128;

    private Queue<uint>? seen;

    /// <summary>How far the clock in its readings is ahead of their arrival, in seconds.</summary>
    private double? clockLead;

    public string Name => name;

    public Sensor Sensor { get; private set; } = sensor;

    /// <summary>Whether its totals or memory have changed since they were saved.</summary>
    public bool IsUnsaved { get; set; }

    /// <summary>A message's own time, or NaN. A number too small to be a date counts only where time drives the sensor.</summary>
    public double OwnSeconds(Reading message) =>
        message.Seconds >= SourceTime.MinEpochSeconds || Sensor.Fleet.FollowsTime ? message.Seconds : double.NaN;

    /// <summary>A time of arrival, on the clock that drives the sensor.</summary>
    public double SecondsAt(DateTimeOffset arrived) => SourceTime.Seconds(arrived) + (clockLead ?? 0);

    /// <summary>The time to give the sensor for a reading, or NaN if the reading must change no state.</summary>
    public double TimeReading(Reading reading, DateTimeOffset arrived)
    {
        double own = OwnSeconds(reading);
        if (!double.IsNaN(own))
        {
            clockLead = Sensor.Fleet.FollowsTime ? own - SourceTime.Seconds(arrived) : null;
            return own;
        }

        // Among readings that have times, a guessed one could overtake the next. So only a real reading is given one.
        return clockLead is not null && (reading.Fault is not null || reading.IsUnprompted) ? double.NaN : SecondsAt(arrived);
    }

    public bool HasSeen(uint fingerprint) => seen?.Contains(fingerprint) == true;

    public void Remember(uint? fingerprint)
    {
        if (fingerprint is null)
        {
            return;
        }

        if ((seen ??= new()).Count == Remembered)
        {
            seen.Dequeue();
        }

        seen.Enqueue(fingerprint.Value);
    }

    /// <summary>Goes on under another model, to which its references have taught nothing.</summary>
    public void ContinueWith(Sensor next)
    {
        next.ContinueFrom(Sensor);
        (Sensor, seen) = (next, null);
    }

    public void Write(Utf8JsonWriter writer, StateParts parts)
    {
        writer.WritePropertyName("sensor");
        Sensor.Save(writer, parts);
        if (parts.HasFlag(StateParts.Corrections) && seen is not null)
        {
            Span<byte> fingerprints = stackalloc byte[seen.Count * sizeof(uint)];
            foreach ((int index, uint fingerprint) in seen.Index())
            {
                BinaryPrimitives.WriteUInt32LittleEndian(fingerprints[(index * sizeof(uint))..], fingerprint);
            }

            writer.WriteBase64String("seen", fingerprints);
        }
    }

    /// <summary>Takes up what <see cref="Write"/> wrote. The first format has the corrections at its top.</summary>
    /// <exception cref="InvalidDataException">The state is damaged.</exception>
    public void Read(JsonElement state, StateParts parts)
    {
        try
        {
            Sensor.Load(state.OptionalField("sensor") ?? state, parts);
        }
        catch (InvalidInputException error) when (error.InnerException is not null)
        {
            throw new InvalidDataException(error.Message, error);
        }

        byte[] fingerprints = state.OptionalField("seen")?.GetBytesFromBase64() ?? [];
        seen = parts.HasFlag(StateParts.Corrections) ? null : seen;
        for (int at = 0; at + sizeof(uint) <= fingerprints.Length; at += sizeof(uint))
        {
            Remember(BinaryPrimitives.ReadUInt32LittleEndian(fingerprints.AsSpan(at)));
        }
    }
}
