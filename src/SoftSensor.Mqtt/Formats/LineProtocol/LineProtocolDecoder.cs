using System.Text;

namespace SoftSensor.Mqtt.Formats.LineProtocol;

/// <summary>Reads InfluxDB's line protocol. Lines may share a reading, unless their tags name different sources.</summary>
internal sealed class LineProtocolDecoder(SignalSet signals, TagSeries series, Reading reading, IReadingReceiver receiver)
{
    // A time is repeated in each of its line's estimates, so its length needs a bound. A real one has at most 19 digits.
    private const int MaxTimeDigits = 32;

    private readonly QualityKeys qualityKeys = new(signals.Payload.Quality, signals.Payload.GoodQuality);
    private readonly Dictionary<long, int> sources = [];
    private byte[] times = [], unescaped = [];
    private int timesLength;

    /// <summary>Whether a payload starts with a measurement's name, as no JSON does, and goes on to a field.</summary>
    public static bool IsOne(ReadOnlySpan<byte> payload) =>
        payload.TrimStart(NumberText.Blanks) is [var first, .. var rest]
        && (char.IsAsciiLetter((char)first) || first is (byte)'#' or (byte)'_')
        && rest.IndexOf((byte)' ') is >= 0 and int space && rest[space..].Contains((byte)'=');

    /// <summary>Hands over the readings of the valid lines, and then an unreadable one if any line was not.</summary>
    public void Decode(ReadOnlySpan<byte> payload)
    {
        series.Clear();
        sources.Clear();
        reading.Clear();
        Buffers.Reserve(ref times, payload.Length);
        timesLength = 0;
        bool isValid = true, isOneLine = !payload.Trim(NumberText.Blanks).Contains((byte)'\n');
        foreach (Range range in payload.Split((byte)'\n'))
        {
            ReadOnlySpan<byte> line = payload[range].Trim(" \t\r\0"u8);
            isValid &= line is [] or [(byte)'#', ..] || TryAdd(line, isOneLine);
        }

        int delivered = 0, most = signals.Payload.MaxBatch;
        while (delivered <= most && series.TryTake(reading, out TagSeries.Stamp stamp))
        {
            (reading.Ts, reading.Fault) = (stamp.Json, ++delivered > most ? Faults.BatchTooLarge : null);
            receiver.Receive(reading);
        }

        if (delivered == 0 || (!isValid && delivered <= most))
        {
            reading.Clear();
            reading.Fault = isValid ? null : delivered == most ? Faults.BatchTooLarge : Faults.Unreadable;
            receiver.Receive(reading);
        }
    }

    /// <summary>Cuts off the text before the first separator that is neither escaped nor in quotes.</summary>
    private static ReadOnlySpan<byte> Take(scoped ref ReadOnlySpan<byte> text, char separator)
    {
        int at = 0;
        for (bool isQuoted = false; at < text.Length && (isQuoted || text[at] != separator); at += text[at] == '\\' ? 2 : 1)
        {
            isQuoted ^= text[at] == '"';
        }

        ReadOnlySpan<byte> part = text[..Math.Min(at, text.Length)];
        text = text[Math.Min(at + 1, text.Length)..];
        return part;
    }

    private static SignalValue Read(Signal signal, ReadOnlySpan<byte> value) => value switch
    {
        [(byte)'"', .. var text, (byte)'"'] => signal.FromText(text),
        [(byte)'t' or (byte)'T', ..] => signal.FromBoolean(true),
        [(byte)'f' or (byte)'F', ..] => signal.FromBoolean(false),
        _ => signal.FromNumber(NumberText.ParseJson(value.TrimEnd("iu"u8))),
    };

    // Two hashes of 32 bits, since one would now and then confuse two of a message's thousands of sources.
    private static long Hash(ReadOnlySpan<byte> key, ReadOnlySpan<byte> value) =>
        ((long)HashCode.Combine(Buffers.Fingerprint(key), Buffers.Fingerprint(value)) << 32) + Buffers.Fingerprint(value[1..]);

    private bool TryAdd(ReadOnlySpan<byte> line, bool isOnly)
    {
        ReadOnlySpan<byte> tags = Take(ref line, ' '), measurement = Take(ref tags, ','), fields = Take(ref line, ' ');
        ReadOnlySpan<byte> time = line.Trim((byte)' ');
        if (!TryJudge(fields, out SignalState quality) || fields.IsEmpty || time.ContainsAnyExceptInRange((byte)'0', (byte)'9')
            || time is [(byte)'0', _, ..] or { Length: > MaxTimeDigits })
        {
            return false;
        }

        // InfluxDB users often keep the quality as a tag, since tags are indexed.
        _ = TryJudge(tags, out SignalState byTags);
        quality = SignalValue.Worse(quality, byTags);
        time.CopyTo(times.AsSpan(timesLength));
        var stamp = TagSeries.Stamp.Of(times.AsMemory(timesLength, time.Length));
        timesLength += time.Length;
        (int source, int node) = isOnly ? default : Identify(tags);
        for (ReadOnlySpan<byte> rest = fields; !rest.IsEmpty;)
        {
            ReadOnlySpan<byte> value = Take(ref rest, ','), key = Take(ref value, '=');
            if ((Find(key, out int rank) ?? (key.SequenceEqual("value"u8) ? Find(measurement, out rank) : null)) is { } signal)
            {
                series.Add(signal.Index, rank, name: rank + node, Read(signal, value).Judged(quality), stamp, source);
            }
        }

        // A text input, such as a fuel, is usually a tag. Each line of a reading repeats it, so it gets a name that never comes again.
        while (!tags.IsEmpty)
        {
            ReadOnlySpan<byte> value = Take(ref tags, ',');
            if (Find(Take(ref value, '='), out int rank) is { Levels: not null } signal)
            {
                series.Add(signal.Index, rank, name: ~series.Count, signal.FromText(Unescape(value)), stamp, source);
            }
        }

        return true;
    }

    /// <summary>Numbers the line's source by its tags, in any order, leaving out those that give a quality or name the signal.</summary>
    /// <returns>That number, and a fingerprint of the OPC UA node if a tag gives one, as Telegraf's <c>id</c> does.</returns>
    private (int Source, int Node) Identify(ReadOnlySpan<byte> tags)
    {
        (long sum, int node) = (0, 0);
        while (!tags.IsEmpty)
        {
            ReadOnlySpan<byte> rest = Take(ref tags, ','), key = Take(ref rest, '='), value = Unescape(rest);
            if (signals.FindTag(value, out _) is { } named)
            {
                // What leads up to the name, as in "press-2/rpm", still says whose signal it is.
                value = value[..Math.Max(0, value.Length - Encoding.UTF8.GetByteCount(named.Field))];
            }
            else if (value.StartsWith("ns="u8) || value.StartsWith("nsu="u8))
            {
                node += Buffers.Fingerprint(value);
                continue;
            }

            bool isQuality = QualityKeys.IsPlain(key) || qualityKeys.Of(key, value, isOneValue: false) is not null;
            sum += isQuality || value.IsEmpty ? 0 : Hash(key, value);
        }

        sources.TryAdd(sum, sources.Count);
        return (sources[sum], node);
    }

    private bool TryJudge(ReadOnlySpan<byte> fields, out SignalState quality)
    {
        for (quality = SignalState.Good; !fields.IsEmpty;)
        {
            ReadOnlySpan<byte> value = Take(ref fields, ','), key = Take(ref value, '=');
            if (key.IsEmpty || value.IsEmpty)
            {
                return false;
            }

            value = value[0] == '"' ? value.Trim((byte)'"') : value.TrimEnd("iu"u8);
            quality = Find(key, out _) is null ? SignalValue.Worse(quality, qualityKeys.Of(key, value, isOneValue: false)) : quality;
        }

        return true;
    }

    private Signal? Find(ReadOnlySpan<byte> key, out int rank) => signals.Find(Unescape(key), out rank);

    private ReadOnlySpan<byte> Unescape(ReadOnlySpan<byte> text)
    {
        Buffers.Reserve(ref unescaped, text.Length);
        int length = 0;
        for (int at = 0; at < text.Length; at++)
        {
            at += text[at..] is [(byte)'\\', (byte)' ' or (byte)',' or (byte)'=', ..] ? 1 : 0;
            unescaped[length++] = text[at];
        }

        return unescaped.AsSpan(0, length);
    }
}
