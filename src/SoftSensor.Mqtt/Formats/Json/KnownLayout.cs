using System.Buffers;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace SoftSensor.Mqtt.Formats.Json;

/// <summary>
/// Reads a message that is laid out like an earlier one, without parsing it: the text between the values must be the same to the
/// byte. Every value that the full decoder looked at, such as a quality, a unit or a tag's name, counts as part of that text.
/// </summary>
internal sealed class KnownLayout
{
    private const int MaxLength = 1 << 14;

    // Where layouts keep changing, learning each one would only cost time.
    private const int MissesBetweenRelearning = 16;

    private static readonly SearchValues<byte> PlainText =
        SearchValues.Create(
            [.. Enumerable.Range(' ', '~' - ' ' + 1).Where(letter => letter is not ('"' or '\\')).Select(letter => (byte)letter)]);

    private readonly List<(int Start, Signal Signal)> noted = [];
    private readonly List<Slot> slots = [];
    private byte[] text = [], labels = [];
    private int tailStart, length, misses;
    private bool isPlain;

    private enum Role : byte
    {
        Other,
        Id,
        Time,
    }

    /// <summary>Fills a cleared reading, or returns false and leaves it in any state.</summary>
    public bool TryRead(ReadOnlySpan<byte> payload, Reading reading)
    {
        if (length == 0 || payload.Length > labels.Length)
        {
            return false;
        }

        int at = 0;
        foreach (ref readonly Slot slot in CollectionsMarshal.AsSpan(slots))
        {
            if (!payload[at..].StartsWith(text.AsSpan(slot.LeadStart, slot.LeadLength)))
            {
                return false;
            }

            at += slot.LeadLength;
            double number = 0;
            int size = slot.IsText ? ScanText(payload[at..]) : NumberText.Scan(payload[at..], out number);
            if (size == 0 || (slot.IsDate && SourceTime.Parse(payload.Slice(at, size)) is null))
            {
                return false;
            }

            if (slot.Signal is { } signal)
            {
                reading.Offer(signal.Index, signal.FromNumber(number + 0), rank: 0);
            }

            if (slot.Role != Role.Other)
            {
                Label(reading, slot.Role, payload.Slice(at, size), at);
            }

            at += size;
        }

        bool matches = payload[at..].SequenceEqual(text.AsSpan(tailStart..length));
        misses = matches ? 0 : misses;
        return matches;
    }

    /// <summary>Starts to watch the full decoding of a message.</summary>
    public void Watch()
    {
        noted.Clear();
        isPlain = misses++ % MissesBetweenRelearning == 0;
    }

    /// <summary>Hears which node gave a signal its value.</summary>
    public void Note(Signal signal, JsonNode value, bool isGood)
    {
        isPlain &= isGood && value.Type == JsonTokenType.Number && signal.Hex is null;
        if (isPlain)
        {
            noted.Add((value.Start, signal));
        }
    }

    /// <summary>Hears that the message's meaning rests on more than its layout.</summary>
    public void Invalidate() => isPlain = false;

    /// <summary>Learns the message just watched, if it gave this one reading and nothing else.</summary>
    public void Learn(ReadOnlySpan<byte> payload, JsonTree tree, Reading reading)
    {
        if (!isPlain || noted.Count == 0 || noted.Count != reading.Mentioned || payload.Length > MaxLength
            || !payload.SequenceEqual(tree.Text))
        {
            return;
        }

        slots.Clear();
        (tailStart, length) = (0, 0);
        int labelsFound = 0, signalsFound = 0;
        for (int index = 1; index < tree.EndOf(0); index++)
        {
            var node = new JsonNode(tree, index);
            Role role = Is(node, reading.Id) ? Role.Id : Is(node, reading.Ts) ? Role.Time : Role.Other;
            Signal? signal = SignalAt(node.Start);

            // Unless it is a signal's own name, "time" is the reading's time if it is a date, so that must not change unseen.
            bool isTime = node.HasKey("time"u8) && (signal is null || FieldPath.IsPath(signal.Field));
            bool isDate = isTime && SourceTime.Parse(node.Raw.Span) is not null;
            if (!node.IsPinned && (!isTime || isDate || role == Role.Time) && node.Type is JsonTokenType.Number or JsonTokenType.String)
            {
                slots.Add(new Slot(tailStart, node.Start - tailStart, node.IsString, isDate, signal, role));
                tailStart = node.Start + node.Raw.Length;
                labelsFound += role == Role.Other ? 0 : 1;
                signalsFound += signal is null ? 0 : 1;
            }
        }

        if (signalsFound == noted.Count && labelsFound == (reading.Id.IsEmpty ? 0 : 1) + (reading.Ts.IsEmpty ? 0 : 1))
        {
            Buffers.Reserve(ref text, payload.Length);
            Buffers.Reserve(ref labels, 2 * payload.Length);
            payload.CopyTo(text);
            length = payload.Length;
        }
    }

    private static bool Is(JsonNode node, ReadOnlyMemory<byte> label) => !label.IsEmpty && node.Raw.Span == label.Span;

    /// <summary>The length of a string that needs no unescaping or transcoding, with its quotes, or 0.</summary>
    private static int ScanText(ReadOnlySpan<byte> json) =>
        json is [(byte)'"', .. var rest] && rest.IndexOfAnyExcept(PlainText) is >= 0 and int end && rest[end] == '"' ? end + 2 : 0;

    private Signal? SignalAt(int start)
    {
        foreach ((int Start, Signal Signal) value in noted)
        {
            if (value.Start == start)
            {
                return value.Signal;
            }
        }

        return null;
    }

    private void Label(Reading reading, Role role, ReadOnlySpan<byte> json, int at)
    {
        Memory<byte> kept = labels.AsMemory(at, json.Length);
        json.CopyTo(kept.Span);
        if (role == Role.Id)
        {
            reading.Id = kept;
        }
        else
        {
            reading.Ts = kept;
        }
    }

    /// <summary>A value that may vary, after the fixed text that leads up to it.</summary>
    private readonly record struct Slot(int LeadStart, int LeadLength, bool IsText, bool IsDate, Signal? Signal, Role Role);
}
