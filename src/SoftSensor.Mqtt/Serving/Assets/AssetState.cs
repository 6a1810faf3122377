using System.Buffers.Binary;
using System.Text.Json;
using SoftSensor.Storage;

namespace SoftSensor.Mqtt.Serving.Assets;

/// <summary>An asset's own sensor, and the fingerprints of its latest references, so that none counts twice.</summary>
internal sealed class AssetState(string name, Sensor sensor)
{
    /// <summary>The <see cref="Revision"/> of a state that an earlier release saved.</summary>
    public const long Unrevised = -1;

    private const int Remembered = 128;

    private Queue<uint>? seen;

    public string Name => name;

    /// <summary>A hash of its name that is the same in every process.</summary>
    public ulong Key { get; } = JsonChecksum.Hash(name);

    public Sensor Sensor { get; private set; } = sensor;

    /// <summary>How often its running state has changed, which tells the newer of two savings.</summary>
    public long Revision { get; set; }

    /// <summary>For each output, since the last reset or change of model.</summary>
    public Agreement[]? Agreements { get; set; }

    /// <summary>How many references in a row could not be used, and the fingerprint of the last.</summary>
    public (long Count, uint? Last) Unused { get; set; }

    /// <summary>When a reading last moved its periods on, in seconds since 1970, and whether its times are dates.</summary>
    public (double Seconds, bool HasDates)? Heard { get; set; }

    /// <summary>What has been announced of each output that has a limit, by its name.</summary>
    public Dictionary<string, LimitAlarm>? Alarms { get; set; }

    /// <summary>The replay that its readings are of, or 0, and whether none of them has been taken yet.</summary>
    public (long Number, bool IsNew) Replay { get; set; }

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
        (Sensor, seen, Agreements) = (next, null, null);
    }

    /// <summary>As <see cref="Sensor.ExchangePeriods"/>, and also for when it was heard and what has been announced.</summary>
    public void ExchangeReports(Action<Span<double>> exchange)
    {
        Sensor.ExchangePeriods(exchange);
        Span<double> pair = [Heard?.Seconds ?? double.NaN, Heard?.HasDates == true ? 1 : 0];
        exchange(pair);
        Heard = double.IsNaN(pair[0]) ? null : (pair[0], pair[1] > 0);
        for (int output = 0; output < Sensor.Model.Outputs.Count; output++)
        {
            LimitAlarm? alarm = Alarms?.GetValueOrDefault(Sensor.Model.Outputs[output].Name);
            (double verdict, double newest) = (pair[0], pair[1]) = ((int)(alarm?.Announced ?? LimitVerdict.None), alarm?.Newest ?? 0);
            exchange(pair);
            if ((LimitVerdict)pair[0] != LimitVerdict.None && (pair[0], pair[1]) != (verdict, newest))
            {
                (Alarms ??= [])[Sensor.Model.Outputs[output].Name] = new LimitAlarm((LimitVerdict)pair[0], pair[1]);
            }
        }
    }

    public void Write(Utf8JsonWriter writer, StateParts parts)
    {
        writer.WritePropertyName("sensor");
        Sensor.Save(writer, parts);
        if (parts.HasFlag(StateParts.Running))
        {
            writer.WriteNumber("revision", Revision);
        }

        if (parts.HasFlag(StateParts.Running) && Replay.Number > 0)
        {
            writer.WriteNumber("replay", Replay.Number);
        }

        if (parts.HasFlag(StateParts.Running) && Heard is var (seconds, hasDates))
        {
            writer.WriteNumbers("heard", [seconds, hasDates ? 1 : 0]);
        }

        if (parts.HasFlag(StateParts.Running) && Alarms is { } alarms)
        {
            writer.WriteObjects("limits", alarms, alarm =>
            {
                writer.WriteString("output", alarm.Key);
                writer.WriteNumber("verdict", (int)alarm.Value.Announced);
                writer.WriteNumber("seconds", alarm.Value.Newest);
            });
        }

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

        Revision = (long?)state.OptionalField("revision")?.AsNumber() ?? (parts.HasFlag(StateParts.Running) ? Unrevised : Revision);
        Replay = parts.HasFlag(StateParts.Running) ? ((long?)state.OptionalField("replay")?.AsNumber() ?? 0, false) : Replay;
        Heard = state.OptionalField("heard")?.AsNumbers(2) is [var seconds, var hasDates] ? (seconds, hasDates > 0) : Heard;
        Alarms = state.OptionalField("limits")?.AsItems().ToDictionary(alarm => alarm.Field("output").AsText(), alarm => new LimitAlarm(
            (LimitVerdict)alarm.Field("verdict").AsInteger(1, (int)LimitVerdict.Over), alarm.Field("seconds").AsNumber())) ?? Alarms;
        byte[] fingerprints = state.OptionalField("seen")?.GetBytesFromBase64() ?? [];
        seen = parts.HasFlag(StateParts.Corrections) ? null : seen;
        for (int at = 0; at + sizeof(uint) <= fingerprints.Length; at += sizeof(uint))
        {
            Remember(BinaryPrimitives.ReadUInt32LittleEndian(fingerprints.AsSpan(at)));
        }
    }
}
