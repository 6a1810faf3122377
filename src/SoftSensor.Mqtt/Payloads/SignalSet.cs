using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace SoftSensor.Mqtt.Payloads;

/// <summary>The signals that one topic carries, found by name in any letter case.</summary>
internal sealed class SignalSet
{
    /// <summary>Ranks of a match are below this: exact, in another case, then the same two for the end of a tag's name.</summary>
    public const int Ranks = 4;

    private readonly Signal[] signals;
    private readonly byte[][] spellings;
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> positions;
    private readonly char[] letters;
    private int expected;

    /// <param name="signals">Signals whose fields differ by more than letter case.</param>
    public SignalSet(IEnumerable<Signal> signals)
    {
        this.signals = [.. signals];
        spellings = [.. this.signals.Select(signal => Encoding.UTF8.GetBytes(signal.Field))];
        positions = this.signals.Index().ToDictionary(entry => entry.Item.Field, entry => entry.Index, StringComparer.OrdinalIgnoreCase)
            .GetAlternateLookup<ReadOnlySpan<char>>();
        letters = new char[this.signals.Select(signal => signal.Field.Length).DefaultIfEmpty().Max()];
        Paths = [.. this.signals.Where(signal => FieldPath.IsPath(signal.Field)).Select(signal => (signal, new FieldPath(signal.Field)))];
    }

    public int Count => signals.Length;

    public (Signal Signal, FieldPath Path)[] Paths { get; }

    public Signal this[int position] => signals[position];

    public Signal? Find(ReadOnlySpan<byte> name, out int rank)
    {
        // Devices send their fields in the same order every time, and usually in the model's.
        int position = expected;
        rank = 0;
        if (position >= signals.Length || !name.SequenceEqual(spellings[position]))
        {
            if (Utf8.ToUtf16(name, letters, out _, out int length) != OperationStatus.Done || !positions.TryGetValue(letters.AsSpan(0, length), out position))
            {
                return null;
            }

            rank = name.SequenceEqual(spellings[position]) ? 0 : 1;
        }

        expected = position + 1 == signals.Length ? 0 : position + 1;
        return signals[position];
    }

    public bool AreAnyIn(JsonNode item)
    {
        foreach (JsonNode child in item)
        {
            if (Find(child.Key, out _) is not null)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Finds a tag by its whole name, or else by how it ends, as in <c>Line1.Engine.rpm</c> or <c>engine/rpm</c>.</summary>
    public Signal? FindTag(ReadOnlySpan<byte> name, out int rank)
    {
        Signal? signal = Find(name, out rank);
        while (signal is null && name.IndexOfAny("/.:="u8) is >= 0 and int separator)
        {
            name = name[(separator + 1)..];
            signal = Find(name, out rank);
            rank += 2;
        }

        return signal;
    }
}
