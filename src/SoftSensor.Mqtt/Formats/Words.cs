using System.Text;

namespace SoftSensor.Mqtt.Formats;

/// <summary>Short lists of keys and words in UTF-8, in which the case of ASCII letters does not matter.</summary>
internal static class Words
{
    public static byte[][] Of(params string[] words) => [.. words.Select(Encoding.UTF8.GetBytes)];

    public static bool Contains(byte[][] words, ReadOnlySpan<byte> text)
    {
        foreach (byte[] word in words)
        {
            if (text.Length == word.Length && (Ascii.EqualsIgnoreCase(text, word) || text.SequenceEqual(word)))
            {
                return true;
            }
        }

        return false;
    }
}
