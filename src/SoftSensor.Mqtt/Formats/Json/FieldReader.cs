using System.Runtime.InteropServices;
using System.Text.Json;

namespace SoftSensor.Mqtt.Formats.Json;

/// <summary>Takes the signals and labels of one JSON object into a reading: by name, through envelopes, and by paths.</summary>
internal sealed class FieldReader(JsonSignals signals, TagListReader tags, KnownLayout layout, Reading reading)
{
    // Only these are searched, because a name found under any other key, such as "limits", may mean something else.
    private static readonly byte[][] Envelopes =
        Words.Of("fields", "values", "metrics", "data", "d", "payload", "readings", "inputs", "measurements", "messages");

    private readonly SignalSet set = signals.Set;
    private readonly FieldPath? timePath = signals.Set.Payload.Time is { } path ? new FieldPath(path) : null;
    private readonly List<JsonNode> holders = [];
    private double newestSource;

    /// <summary>What the source says of the whole reading.</summary>
    public SignalState StatedQuality { get; set; }

    /// <summary>The newest of the values' OPC UA source times, for a reading that has no time of its own.</summary>
    public ReadOnlyMemory<byte> SourceTs { get; private set; }

    /// <summary>Whether a path took the first of several timed samples.</summary>
    public bool PassedOver { get; private set; }

    public void Begin(SignalState quality) =>
        (StatedQuality, SourceTs, newestSource, PassedOver) = (quality, default, double.NegativeInfinity, false);

    /// <summary>Takes an object's signals and labels, then those of its envelopes, and adds the lists that may hold readings.</summary>
    public void ReadFields(JsonNode item, int depth, List<JsonNode> lists)
    {
        bool hasOthers = false;
        JsonNode? id = null, ts = null;
        foreach (JsonNode field in item)
        {
            bool isId = field.Key.SequenceEqual("id"u8), isTs = field.Key.SequenceEqual("ts"u8);
            (id, ts) = (isId ? field : id, isTs ? field : ts);
            if (Find(field.Key, out int rank) is { } signal && !((isId || isTs) && rank > 0) && !IsEnvelope(field))
            {
                for (Signal? sharer = signal; sharer is not null; sharer = set.NextSharing(sharer))
                {
                    Offer(sharer, field, (depth * SignalSet.Ranks) + rank, sharer.QualityKey is null ? [] : [item]);
                }
            }
            else if (!isId && !isTs)
            {
                hasOthers = true;
                id ??= field.HasKey("id"u8) ? field : null;
                ts = ts is null && IsTime(field) ? field : ts;
                StatedQuality = SignalValue.Worse(StatedQuality, signals.Quality.Of(item, field, isOneValue: false));
            }
        }

        reading.Id = id is not null && (depth == 0 || reading.Id.IsEmpty) ? id.Value.Raw : reading.Id;
        reading.Ts = ts is not null && (depth == 0 || reading.Ts.IsEmpty) ? ts.Value.Raw : reading.Ts;
        if (hasOthers)
        {
            ReadEnvelopes(item, depth, lists);
        }
    }

    /// <summary>Takes what the settings find by a path. Returns whether that includes the time.</summary>
    public bool FollowPaths(JsonNode item)
    {
        foreach ((Signal signal, FieldPath path) in signals.Paths)
        {
            if (path.Follow(item, holders, out JsonNode? series) is { } value)
            {
                Offer(signal, value, rank: 0, CollectionsMarshal.AsSpan(holders));
                PassedOver |= series is { } samples && IsSeries(samples);
            }
        }

        JsonNode? time = timePath?.Follow(item);
        reading.Ts = time?.Raw ?? reading.Ts;
        return time is not null;
    }

    /// <param name="signal">The signal.</param>
    /// <param name="value">Its value, bare or wrapped.</param>
    /// <param name="rank">How loosely its name matched.</param>
    /// <param name="around">The nodes that hold the value, the outermost first, if a quality may stand in them.</param>
    public void Offer(Signal signal, JsonNode value, int rank, ReadOnlySpan<JsonNode> around = default)
    {
        SignalValue sample = signals.Read(signal, value);
        JsonNode wrapper = value;
        bool isWrapped = true;
        for (int level = around.Length - 1; level >= 0; level--)
        {
            isWrapped &= around[level].IsObject && (wrapper.HasKeyAmong(JsonSignals.ValueKeys) || wrapper.HasKey("data"u8));
            wrapper = isWrapped ? around[level] : wrapper;

            // A key that the settings name for this signal stands right beside its value, and may mean something else further out.
            // The outermost object has been judged already, for the whole reading.
            bool isHeeded = isWrapped || level == around.Length - 1 || (level > 0 && signal.QualityKey is null);
            sample = isHeeded && around[level].IsObject ? signals.Judge(sample, signal, around[level], isWrapped) : sample;
        }

        layout.Note(signal, JsonSignals.Unwrap(value), sample.State == SignalState.Good && !signals.HasOwnQualityKeys);
        if (reading.Offer(signal.Index, sample, rank) && JsonSignals.TimeOf(wrapper) is { } time)
        {
            Stamp(signal, time);
        }
    }

    // An input may itself be named "values" or "d".
    private static bool IsEnvelope(JsonNode field) =>
        (field.IsArray || (field.IsObject && field.ChildAmong(JsonSignals.ValueKeys) is null)) && field.HasKeyAmong(Envelopes);

    private static bool IsTime(JsonNode field) =>
        field.HasKey("ts"u8) || field.HasKey("timestamp"u8) || (field.HasKey("time"u8) && SourceTime.Parse(field.Raw.Span) is not null);

    // Elements with different times are samples. Without them they may be cylinders or channels, of which one was meant.
    private static bool IsSeries(JsonNode list) =>
        list.First is { } first && list.ChildAt(1) is { } second
        && JsonSignals.TimeOf(first) is { } earlier && JsonSignals.TimeOf(second) is { } later && !earlier.Text.SequenceEqual(later.Text);

    // OPC Publisher names a field by its node, as in nsu=urn:plant;s=rpm.
    private Signal? Find(ReadOnlySpan<byte> key, out int rank) =>
        set.Find(key, out rank) ?? (key.Contains((byte)'=') ? set.FindTag(key, out rank) : null);

    private void Stamp(Signal signal, JsonNode time)
    {
        layout.Invalidate();
        double seconds = SourceTime.Seconds(time.Raw.Span, set.Payload.SecondsPerTimeUnit);
        reading.Stamp(signal.Index, seconds);
        if (time.Type == JsonTokenType.String && time.HasKey("SourceTimestamp"u8) && seconds > newestSource)
        {
            (newestSource, SourceTs) = (seconds, time.Raw);
        }
    }

    private void ReadEnvelopes(JsonNode item, int depth, List<JsonNode> lists)
    {
        bool isWhole = reading.Mentioned >= set.Count;
        foreach (JsonNode field in item)
        {
            if (field.IsObject && !isWhole && field.HasKeyAmong(Envelopes))
            {
                ReadFields(field, depth + 1, lists);
            }
            else if (field.IsArray && (field.HasKeyAmong(Envelopes) || tags.IsTagList(field)))
            {
                lists.Add(field);
            }
        }
    }
}
