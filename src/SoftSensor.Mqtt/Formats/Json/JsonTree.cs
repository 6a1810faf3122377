using System.Text.Json;

namespace SoftSensor.Mqtt.Formats.Json;

/// <summary>
/// A parsed payload. Unlike <see cref="JsonDocument"/> it is reused, so it does not allocate, and it keeps what came
/// before a fault, so that even an unreadable reading can be answered with its id.
/// </summary>
internal sealed class JsonTree
{
    public const int MaxDepth = 32;

    private static readonly JsonReaderOptions Options = new() { MaxDepth = int.MaxValue, AllowMultipleValues = true };

    private readonly PayloadText source = new();
    private Entry[] entries = new Entry[64];
    private byte[] bytes = [];
    private int entryCount;
    private int byteCount;

    /// <summary>A list of the payload's top-level values. It is complete if the whole payload is JSON.</summary>
    public JsonNode Values => new(this, 0);

    /// <summary>The payload as UTF-8.</summary>
    public ReadOnlySpan<byte> Text => Bytes(entries[0].Raw).Span;

    public ref Entry this[int index] => ref entries[index];

    public ReadOnlyMemory<byte> Bytes(Extent extent) => bytes.AsMemory(extent.Start, extent.Length);

    public void Parse(ReadOnlySpan<byte> payload)
    {
        ReadOnlySpan<byte> text = source.Normalise(payload);

        // Unescaped strings go after the text, and are never longer than it.
        Buffers.Reserve(ref bytes, 2 * text.Length);
        text.CopyTo(bytes);
        byteCount = text.Length;
        entries[0] = new Entry { Type = JsonTokenType.StartArray, Raw = new Extent(0, text.Length), End = int.MaxValue };
        entryCount = 1;
        var reader = new Utf8JsonReader(text, Options);
        try
        {
            ReadTokens(ref reader);
            entries[0].End = entryCount;
        }
        catch (JsonException)
        {
            // The containers that were open stay incomplete.
        }
    }

    /// <summary>The index after a node's last descendant.</summary>
    public int EndOf(int index) => Math.Min(entries[index].End, entryCount);

    private void ReadTokens(ref Utf8JsonReader reader)
    {
        Span<int> open = stackalloc int[MaxDepth];
        Extent key = default;
        while (reader.Read())
        {
            int depth = reader.CurrentDepth;
            switch (reader.TokenType)
            {
                case JsonTokenType.PropertyName:
                    key = Unescaped(ref reader);
                    continue;
                case JsonTokenType.EndObject or JsonTokenType.EndArray:
                    ref Entry container = ref entries[open[depth]];
                    container.End = entryCount;
                    container.Raw = container.Raw with { Length = (int)reader.BytesConsumed - container.Raw.Start };
                    break;
                case JsonTokenType.StartObject or JsonTokenType.StartArray when depth == MaxDepth:
                    foreach (int ancestor in open)
                    {
                        entries[ancestor].IsTooDeep = true;
                    }

                    reader.Skip();
                    break;
                case JsonTokenType.StartObject or JsonTokenType.StartArray:
                    open[depth] = entryCount;
                    Add(ref reader, key, end: int.MaxValue);
                    break;
                default:
                    Add(ref reader, key, end: entryCount + 1);
                    break;
            }

            key = default;
        }
    }

    private void Add(ref Utf8JsonReader reader, Extent key, int end)
    {
        Buffers.Reserve(ref entries, entryCount + 1);
        bool quoted = reader.TokenType == JsonTokenType.String;
        var raw = new Extent((int)reader.TokenStartIndex, reader.ValueSpan.Length + (quoted ? 2 : 0));
        entries[entryCount++] =
            new Entry { Type = reader.TokenType, Key = key, Raw = raw, Text = quoted ? Unescaped(ref reader) : raw, End = end };
    }

    private Extent Unescaped(ref Utf8JsonReader reader)
    {
        var asWritten = new Extent((int)reader.TokenStartIndex + 1, reader.ValueSpan.Length);
        if (!reader.ValueIsEscaped)
        {
            return asWritten;
        }

        try
        {
            var copy = new Extent(byteCount, reader.CopyString(bytes.AsSpan(byteCount)));
            byteCount += copy.Length;
            return copy;
        }
        catch (InvalidOperationException)
        {
            // Half a surrogate pair is legal JSON, though it spells nothing.
            return asWritten;
        }
    }

    internal readonly record struct Extent(int Start, int Length);

    internal struct Entry
    {
        public JsonTokenType Type;
        public bool IsTooDeep;
        public bool IsPinned;
        public Extent Key;
        public Extent Raw;
        public Extent Text;

        /// <summary>The index after the last descendant, or <see cref="int.MaxValue"/> if the container never closed.</summary>
        public int End;
    }
}
