using System.Text;
using System.Text.Json;

namespace SoftSensor.Mqtt.Formats.Json;

/// <summary>A value in a <see cref="JsonTree"/>, valid until the tree parses again. Enumerating it gives its children.</summary>
internal readonly struct JsonNode(JsonTree tree, int index)
{
    public JsonTokenType Type => tree[index].Type;

    public bool IsObject => Type == JsonTokenType.StartObject;

    public bool IsArray => Type == JsonTokenType.StartArray;

    public bool IsString => Type == JsonTokenType.String;

    public bool IsComplete => tree[index].End != int.MaxValue;

    public bool IsTooDeep => tree[index].IsTooDeep;

    /// <summary>The unescaped name under which an object holds this value.</summary>
    public ReadOnlySpan<byte> Key => tree.Bytes(tree[index].Key).Span;

    /// <summary>Where the value starts in the payload.</summary>
    public int Start => tree[index].Raw.Start;

    /// <summary>The value as it was written, or nothing if it is not fit to be repeated.</summary>
    public ReadOnlyMemory<byte> Raw => IsComplete && !IsTooDeep ? tree.Bytes(tree[index].Raw) : default;

    /// <summary>A string's unescaped content, or the spelling of a number or a literal. Reading it pins the node.</summary>
    public ReadOnlySpan<byte> Text
    {
        get
        {
            tree[index].IsPinned = true;
            return tree.Bytes(tree[index].Text).Span;
        }
    }

    /// <summary>Whether the decoder has looked at its text, so that another text might give the message another meaning.</summary>
    public bool IsPinned => tree[index].IsPinned;

    public int Count
    {
        get
        {
            int count = 0;
            foreach (JsonNode _ in this)
            {
                count++;
            }

            return count;
        }
    }

    public JsonNode? First => tree.EndOf(index) > index + 1 ? new JsonNode(tree, index + 1) : null;

    public bool HasKey(ReadOnlySpan<byte> name) => Key.Length == name.Length && Ascii.EqualsIgnoreCase(Key, name);

    public bool HasKeyAmong(byte[][] names) => Words.Contains(names, Key);

    public JsonNode? Child(ReadOnlySpan<byte> name)
    {
        JsonNode? inOtherCase = null;
        foreach (JsonNode child in this)
        {
            if (child.Key.SequenceEqual(name))
            {
                return child;
            }

            inOtherCase = child.HasKey(name) ? child : inOtherCase;
        }

        return inOtherCase;
    }

    /// <summary>The child under the first of these names that is present.</summary>
    public JsonNode? ChildAmong(byte[][] names)
    {
        foreach (byte[] name in names)
        {
            if (Child(name) is { } child)
            {
                return child;
            }
        }

        return null;
    }

    public JsonNode? ChildAt(int position)
    {
        foreach (JsonNode child in this)
        {
            if (position-- == 0)
            {
                return child;
            }
        }

        return null;
    }

    public Enumerator GetEnumerator() => new(tree, index);

    internal struct Enumerator(JsonTree tree, int parent)
    {
        private readonly int end = tree.EndOf(parent);
        private int next = parent + 1;

        public JsonNode Current { get; private set; }

        public bool MoveNext()
        {
            if (next >= end)
            {
                return false;
            }

            Current = new JsonNode(tree, next);
            next = tree.EndOf(next);
            return true;
        }
    }
}
