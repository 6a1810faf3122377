using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace SoftSensor.Mqtt.Formats;

/// <summary>Finds the index of a text input's level, however a message spells it.</summary>
internal sealed class LevelSet
{
    /// <summary>What a model takes for a level that it does not know, and flags.</summary>
    public const int Unknown = -1;

    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> byText =
        new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly Dictionary<double, int> byNumber = [];
    private readonly char[] letters;

    public LevelSet(IReadOnlyList<string> levels)
    {
        letters = new char[levels.Max(level => level.Length)];
        foreach ((int index, string level) in levels.Index())
        {
            byText.Dictionary.TryAdd(level.Trim(), index);
            double number = bool.TryParse(level, out bool truth) ? (truth ? 1 : 0) : NumberText.ParseJson(Encoding.UTF8.GetBytes(level));
            if (double.IsFinite(number))
            {
                byNumber.TryAdd(number, index);
            }
        }
    }

    public int IndexOf(ReadOnlySpan<byte> text) =>
        Utf8.ToUtf16(text, letters, out _, out int length) == OperationStatus.Done
            && byText.TryGetValue(letters.AsSpan(0, length), out int index) ? index : Unknown;

    /// <summary>The level that is spelt as this number, with 1 for true and 0 for false. A number is never taken for an index.</summary>
    public int IndexOf(double number) => byNumber.GetValueOrDefault(number, Unknown);
}
