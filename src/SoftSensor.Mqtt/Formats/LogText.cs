using System.Globalization;

namespace SoftSensor.Mqtt.Formats;

internal static class LogText
{
    /// <summary>
    /// Spells out each character with which a topic or a name could move a terminal's cursor, forge a line or reverse the text.
    /// </summary>
    public static string Escape(string text) =>
        text.Any(IsInvisible) ? string.Concat(text.Select(letter => IsInvisible(letter) ? $"\\u{(int)letter:x4}" : $"{letter}")) : text;

    private static bool IsInvisible(char letter) => char.GetUnicodeCategory(letter)
        is UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;
}
