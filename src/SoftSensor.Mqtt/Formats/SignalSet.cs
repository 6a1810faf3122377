using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace SoftSensor.Mqtt.Formats;

/// <summary>The signals that one topic carries, found by name in any letter case.</summary>
internal sealed class SignalSet
{
    /// <summary>Ranks of a match are below this: exact, in another case, then the same two for the end of a tag's name.</summary>
    public const int Ranks = 4;

    private const int OtherCaseRank = 1;
    private const int EndOfNameRank = 2;

    private readonly Signal[] signals;
    private readonly byte[][] spellings;
    private readonly Signal?[] sharers;
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> positions =
        new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly char[] letters;
    private int expected;

    /// <param name="signals">The signals, with the optional ones last. Only parts of one hexadecimal text may have the same field.</param>
    /// <param name="payload">How the messages are laid out.</param>
    public SignalSet(IEnumerable<Signal> signals, PayloadFormat payload)
    {
        this.signals = [.. signals];
        Payload = payload;
        RequiredCount = this.signals.Count(signal => !signal.IsOptional);
        spellings = [.. this.signals.Select(signal => Encoding.UTF8.GetBytes(signal.Field))];
        letters = new char[this.signals.Select(signal => signal.Field.Length).DefaultIfEmpty().Max()];
        sharers = new Signal?[this.signals.Select(signal => signal.Index + 1).DefaultIfEmpty().Max()];

        // Going backwards leaves the first signal with each field as the one that is found.
        foreach ((int position, Signal signal) in this.signals.Index().Reverse())
        {
            sharers[signal.Index] = Find(signal.Field);
            positions.Dictionary[signal.Field] = position;
        }

        HasSharedFields = positions.Dictionary.Count < Count;
    }

    public PayloadFormat Payload { get; }

    public int Count => signals.Length;

    /// <summary>How many signals a whole reading has.</summary>
    public int RequiredCount { get; }

    public IReadOnlyList<Signal> All => signals;

    private bool HasSharedFields { get; }

    public Signal this[int position] => signals[position];

    /// <summary>The next signal that is read from the same field.</summary>
    public Signal? NextSharing(Signal signal) => sharers[signal.Index];

    public Signal? Find(string name) => positions.Dictionary.TryGetValue(name, out int position) ? signals[position] : null;

    public Signal? Find(ReadOnlySpan<byte> name, out int rank)
    {
        // Devices send their fields in the same order every time, and usually in the model's.
        int position = expected;
        rank = 0;
        if (HasSharedFields || position >= signals.Length || !name.SequenceEqual(spellings[position]))
        {
            if (Utf8.ToUtf16(name, letters, out _, out int length) != OperationStatus.Done
                || !positions.TryGetValue(letters.AsSpan(0, length), out position))
            {
                return null;
            }

            rank = name.SequenceEqual(spellings[position]) ? 0 : OtherCaseRank;
        }

        expected = position + 1 == signals.Length ? 0 : position + 1;
        return signals[position];
    }

    /// <summary>Finds a tag by its whole name, or else by how it ends, as in <c>Line1.Engine.rpm</c> or <c>engine/rpm</c>.</summary>
    public Signal? FindTag(ReadOnlySpan<byte> name, out int rank)
    {
        Signal? signal = Find(name, out rank);
        while (signal is null && name.IndexOfAny("/.:="u8) is >= 0 and int separator)
        {
            name = name[(separator + 1)..];
            signal = Find(name, out rank);
            rank += EndOfNameRank;
        }

        return signal;
    }
}
