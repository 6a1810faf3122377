using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace SoftSensor.Mqtt.Link.Messages;

/// <summary>A topic to publish to, in which <c>{1}</c> is what a filter's first wildcard matched, and so on.</summary>
internal sealed partial class TopicTemplate
{
    // Mosquitto hangs up on a deeper topic. The estimate would be sent again on every connection, and hold up all behind it.
    private const int MaxLevels = 201;

    // Topics that start with $ are the broker's own, but AWS IoT Core takes messages for its rules here.
    private const string AwsRules = "$aws/rules/";

    private readonly int captureCount;

    /// <exception cref="FormatException">
    /// The text is not a template for that filter. The message completes the sentence "It ...".
    /// </exception>
    public TopicTemplate(string text, TopicFilter source)
    {
        TopicFilter.RequireSendable(text);
        if (text.AsSpan().ContainsAny("+#") || IsReserved(text))
        {
            throw new FormatException(
                "cannot be published to, because it holds a wildcard or starts with $. Write {1} for what the first + matched");
        }

        Text = text;
        captureCount = source.CaptureCount;
        if (Placeholder().Matches(text).FirstOrDefault(match => Number(match) < 1 || Number(match) > captureCount) is { } unknown)
        {
            throw new FormatException(
                $"has {unknown.Value}, but '{source.Text}' has {captureCount} wildcard(s). {{1}} is what the first matched");
        }

        string[] levels = text.Split('/');
        int open = source.IsOpenEnded ? Array.FindIndex(levels, level => level.Contains($"{{{captureCount}}}", StringComparison.Ordinal))
            : -1;
        IEnumerable<string> covering = levels.Select(level => Placeholder().IsMatch(level) ? "+" : level);
        Filter = string.Join('/', open < 0 ? covering : covering.Take(open).Append("#"));
    }

    public string Text { get; }

    /// <summary>A filter that matches every topic this can give.</summary>
    public string Filter { get; }

    /// <summary>Whether different assets always get different topics.</summary>
    public bool NamesEveryCapture => Placeholder().Matches(Text).Select(Number).Distinct().Count() == captureCount;

    /// <summary>The asset's topic, or null if its captures make one that cannot be published to.</summary>
    public string? Fill(string asset)
    {
        if (captureCount == 0)
        {
            return Text;
        }

        string[] captures = asset.Split('/', captureCount);
        string topic = Placeholder().Replace(Text, match => captures.ElementAtOrDefault(Number(match) - 1) ?? "");
        bool valid = topic.Length > 0 && (topic[0] != '$' || Text[0] == '$')
            && !topic.AsSpan().ContainsAny("+#\0") && topic.AsSpan().Count('/') < MaxLevels
            && Encoding.UTF8.GetByteCount(topic) <= TopicFilter.MaxBytes;
        return valid ? topic : null;
    }

    private static bool IsReserved(string topic) => topic.StartsWith('$') && !topic.StartsWith(AwsRules, StringComparison.Ordinal);

    private static int Number(Match match) =>
        int.TryParse(match.ValueSpan[1..^1], NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : 0;

    [GeneratedRegex(@"\{[^{}/]*\}")]
    private static partial Regex Placeholder();
}
