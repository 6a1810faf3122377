namespace SoftSensor.Mqtt.Formats.Json;

/// <summary>Reads lists of named values: a gateway's tags, and SenML (RFC 8428), which adds base names, times, values and units.</summary>
internal sealed class TagListReader(JsonSignals signals, TagSeries series)
{
    /// <summary>SenML counts smaller times from now, in seconds.</summary>
    private const double RelativeBelow = 1 << 28;

    /// <summary>A base name is read again for every record, so only its end counts.</summary>
    private const int LongestBaseName = 256;

    private static readonly byte[][] NameKeys = Words.Of("n", "name", "tag", "tagName", "id", "key", "DisplayName", "NodeId");

    private readonly byte[] spelledTime = new byte[SourceTime.FormatLength];
    private byte[] wholeName = new byte[64];
    private long nowTicks;

    /// <inheritdoc cref="TagSeries.MakesOneReading"/>
    public bool MakesOneReading => series.MakesOneReading;

    /// <summary>Tells tags from a batch of readings, whose inputs may well be named "n" and "v".</summary>
    public bool IsTagList(JsonNode list)
    {
        foreach (JsonNode item in list)
        {
            if (!item.IsObject)
            {
                return false;
            }

            if (IsWantedTag(item) || item.Child("bn"u8) is { IsString: true })
            {
                return true;
            }

            if (signals.AreAnyIn(item))
            {
                return false;
            }
        }

        return list.First is { } first && first.ChildAmong(JsonSignals.ValueKeys) is not null
            && first.ChildAmong(NameKeys) is { IsString: true };
    }

    public bool IsWantedTag(JsonNode item) =>
        item.ChildAmong(JsonSignals.ValueKeys) is not null && Identify(item, [], out _, out _) is not null;

    /// <summary>Gathers the tags of a list, or one tag on its own.</summary>
    /// <returns>False if a record has a label that SenML says must be understood.</returns>
    public bool TryLoad(JsonNode tags, DateTimeOffset arrived)
    {
        series.Clear();
        nowTicks = arrived.UtcTicks;
        var bases = default(Bases);
        if (tags.IsObject)
        {
            return TryAdd(tags, ref bases);
        }

        bool isUnderstood = true;
        foreach (JsonNode tag in tags)
        {
            isUnderstood &= TryAdd(tag, ref bases);
        }

        return isUnderstood;
    }

    /// <summary>Fills the reading with the next set of samples, and gives their time as JSON if they have one.</summary>
    public bool TryTake(Reading reading, out ReadOnlyMemory<byte> ts)
    {
        bool taken = series.TryTake(reading, out TagSeries.Stamp stamp);
        ts = stamp.Json.IsEmpty && stamp.Ticks != 0 && stamp.Ticks != nowTicks
            ? spelledTime.AsMemory(0, SourceTime.Format(new DateTimeOffset(stamp.Ticks, TimeSpan.Zero), spelledTime))
            : stamp.Json;
        return taken;
    }

    private static bool HasMandatoryLabel(JsonNode record)
    {
        foreach (JsonNode field in record)
        {
            if (field.Key.EndsWith("_"u8))
            {
                return true;
            }
        }

        return false;
    }

    // A device's address only leads up to a name, but "max_" and "rpm" make another name.
    private static bool IsStartOfName(ReadOnlySpan<byte> prefix) => prefix is [.., (byte)'_' or (byte)'-'] && !prefix.Contains((byte)':');

    private bool TryAdd(JsonNode tag, ref Bases bases)
    {
        bases = new Bases(
            tag.Child("bn"u8) ?? bases.Name,
            tag.Child("bt"u8) ?? bases.Time,
            tag.Child("bv"u8) ?? bases.Value,
            tag.Child("bu"u8) ?? bases.Unit);
        bool onlyBases = tag.ChildAmong(JsonSignals.ValueKeys) is null && tag.ChildAmong(NameKeys) is null;
        bool isSenML = bases.Time is not null || bases.Name is not null || tag.Child("n"u8) is not null;
        ReadOnlySpan<byte> name = [];
        int rank = 0;
        Signal? signal = onlyBases ? null : Identify(tag, bases.Name is { } prefix ? prefix.Text : [], out name, out rank);
        for (; signal is not null; signal = signals.Set.NextSharing(signal))
        {
            SignalValue sample = signals.Read(signal, tag, bases.Value is { } offset ? NumberText.ParseJson(offset.Text) : 0);
            bool inheritsUnit = bases.Unit is { IsString: true } && tag.ChildAmong(JsonSignals.UnitKeys) is null;
            sample = inheritsUnit ? sample.Judged(signal.JudgeUnit(bases.Unit!.Value.Text)) : sample;
            series.Add(signal.Index, rank, Buffers.Fingerprint(name), sample, StampOf(tag, bases.Time, isSenML));
        }

        return !(isSenML && HasMandatoryLabel(tag));
    }

    private Signal? Identify(JsonNode tag, ReadOnlySpan<byte> prefix, out ReadOnlySpan<byte> name, out int rank)
    {
        prefix = prefix[Math.Max(0, prefix.Length - LongestBaseName)..];
        bool named = false;
        foreach (byte[] key in NameKeys)
        {
            if (tag.Child(key) is { IsString: true } own)
            {
                named = true;
                name = Join(prefix, own.Text);
                bool mayStandAlone = !prefix.IsEmpty && !IsStartOfName(prefix);
                if ((signals.Set.FindTag(name, out rank) ?? (mayStandAlone ? signals.Set.FindTag(own.Text, out rank) : null)) is { } signal)
                {
                    return signal;
                }
            }
        }

        name = prefix;
        rank = 0;
        return named ? null : signals.Set.FindTag(prefix, out rank);
    }

    private ReadOnlySpan<byte> Join(ReadOnlySpan<byte> prefix, ReadOnlySpan<byte> name)
    {
        Buffers.Reserve(ref wholeName, prefix.Length + name.Length);
        prefix.CopyTo(wholeName);
        name.CopyTo(wholeName.AsSpan(prefix.Length));
        return wholeName.AsSpan(0, prefix.Length + name.Length);
    }

    private TagSeries.Stamp StampOf(JsonNode tag, JsonNode? baseTime, bool isSenML)
    {
        JsonNode? own = JsonSignals.TimeOf(tag);
        double step = own is { } time ? NumberText.ParseJson(time.Text) : 0;
        if (!isSenML || !(Math.Abs(step) < RelativeBelow))
        {
            return TagSeries.Stamp.Of((own ?? baseTime)?.Raw ?? default);
        }

        double baseStep = baseTime is { } given ? NumberText.ParseJson(given.Text) : 0;
        bool isRelative = Math.Abs(baseStep) < RelativeBelow;
        TagSeries.Stamp start = isRelative ? new(nowTicks) : TagSeries.Stamp.Of(baseTime!.Value.Raw);
        step += isRelative ? baseStep : 0;
        long ticks = (start.Ticks == 0 ? nowTicks : start.Ticks) + (long)Math.Round(step * TimeSpan.TicksPerSecond);
        return step == 0 ? start : new TagSeries.Stamp(Math.Clamp(ticks, 1, DateTime.MaxValue.Ticks));
    }

    private readonly record struct Bases(JsonNode? Name, JsonNode? Time, JsonNode? Value, JsonNode? Unit);
}
