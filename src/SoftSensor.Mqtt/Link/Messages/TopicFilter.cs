using System.Text;

namespace SoftSensor.Mqtt.Link.Messages;

/// <summary>An MQTT topic filter. What its wildcards match are its captures, which name an asset.</summary>
internal sealed class TopicFilter
{
    public const int MaxBytes = ushort.MaxValue;

    private readonly string[] levels;

    private TopicFilter(string text)
    {
        Text = text;
        levels = text.Split('/');
        CaptureCount = levels.Count(IsWildcard);
    }

    public string Text { get; }

    public IReadOnlyList<string> Levels => levels;

    public int CaptureCount { get; }

    /// <summary>Whether the last capture may span several levels.</summary>
    public bool IsOpenEnded => levels[^1] == "#";

    /// <summary>Parses a filter, in which <c>{1}</c> may stand for the first <c>+</c>, and so on.</summary>
    /// <exception cref="FormatException">The text is not a filter. The message completes the sentence "It ...".</exception>
    public static TopicFilter Parse(string text)
    {
        RequireSendable(text);
        string[] levels = text.Split('/');
        int captures = 0;
        for (int i = 0; i < levels.Length; i++)
        {
            if (levels[i] == $"{{{captures + 1}}}" || levels[i] == "+" || (levels[i] == "#" && i == levels.Length - 1))
            {
                levels[i] = levels[i] == "#" ? "#" : "+";
                captures++;
            }
            else if (levels[i].AsSpan().ContainsAny("+#"))
            {
                throw new FormatException("has a misplaced wildcard. Each + must be a whole level, and # the whole of the last");
            }
            else if (levels[i] is ['{', .., '}'])
            {
                throw new FormatException($"has {levels[i]} where it cannot be filled in. Write + to match any level");
            }
        }

        return levels[0] is "$share" or "$queue"
            ? throw new FormatException("is a shared subscription. Give the plain filter, and set Mqtt:Group")
            : new TopicFilter(string.Join('/', levels));
    }

    public static TopicFilter? TryParse(string text)
    {
        try
        {
            return Parse(text);
        }
        catch (FormatException)
        {
            return null;
        }
    }

    /// <summary>Whether some topic matches both filters.</summary>
    public static bool Overlap(string first, string second) => Cover(first, second) is not null;

    /// <summary>The narrowest filter that matches all that two filters do, or null if no topic matches both.</summary>
    public static string? Cover(string first, string second)
    {
        string[] a = first.Split('/'), b = second.Split('/');
        bool overlap = !(a[0].StartsWith('$') && IsWildcard(b[0])) && !(b[0].StartsWith('$') && IsWildcard(a[0]));
        List<string?> cover = [];
        for (int i = 0; i < Math.Max(a.Length, b.Length) && cover is not [.., "#"]; i++)
        {
            string? left = a.ElementAtOrDefault(i), right = b.ElementAtOrDefault(i);
            cover.Add(left == "#" || right == "#" ? "#" : left == right ? left : "+");
            overlap &= cover[i] == "#" || left == right || (left, right) is ("+", not null) or (not null, "+");
        }

        return overlap ? string.Join('/', cover) : null;
    }

    /// <summary>Refuses text for which a broker would close the connection.</summary>
    /// <exception cref="FormatException">The message completes the sentence "It ...".</exception>
    public static void RequireSendable(string text)
    {
        if (string.IsNullOrWhiteSpace(text) || text.Any(char.IsControl) || Encoding.UTF8.GetByteCount(text) > MaxBytes)
        {
            throw new FormatException($"is empty, holds a control character or is longer than {MaxBytes} bytes");
        }
    }

    public bool Matches(string topic) => Match(topic, [], out _);

    /// <summary>Matches a topic, and writes its captures, joined by '/', to <paramref name="asset"/> unless that is empty.</summary>
    public bool Match(ReadOnlySpan<char> topic, Span<char> asset, out int length)
    {
        length = 0;
        if (CaptureCount == 0 || (topic.StartsWith('$') && IsWildcard(levels[0])))
        {
            return topic.SequenceEqual(Text);
        }

        bool ended = false, captured = false;
        foreach (string level in levels)
        {
            int slash = level == "#" ? -1 : topic.IndexOf('/');
            ReadOnlySpan<char> part = slash < 0 ? topic : topic[..slash];
            if ((ended && level != "#") || !(IsWildcard(level) || part.SequenceEqual(level)))
            {
                return false;
            }

            if (IsWildcard(level) && !asset.IsEmpty)
            {
                if (captured)
                {
                    asset[length++] = '/';
                }

                part.CopyTo(asset[length..]);
                length += part.Length;
                captured = true;
            }

            ended = slash < 0;
            topic = ended ? [] : topic[(slash + 1)..];
        }

        return ended;
    }

    private static bool IsWildcard(string level) => level is "+" or "#";
}
