using System.Text.RegularExpressions;

namespace SoftSensor.Calibration.Reports;

/// <summary>A flag's cause and remedy, as plain text.</summary>
internal sealed record FlagAdvice(string Cause, string Remedy);

/// <summary>Explains flags from the tables of flags.md, which is built in so that a page cannot differ from the manual.</summary>
internal static partial class FlagGuide
{
    private const string MeterHeading = "## Flow meters";

    private static readonly Dictionary<(string Kind, bool ForMeter), FlagAdvice> Entries = Read();

    /// <summary>The advice for a flag such as <c>input_missing:speed</c>, or null for one that the manual lacks.</summary>
    /// <param name="flag">The flag, with or without its name.</param>
    /// <param name="ofMeter">Whether a flow meter raised it, for which some flags have another cause.</param>
    public static FlagAdvice? For(string flag, bool ofMeter = false)
    {
        string kind = flag.Split(':')[0];
        return Entries.GetValueOrDefault((kind, ofMeter)) ?? Entries.GetValueOrDefault((kind, !ofMeter));
    }

    private static Dictionary<(string, bool), FlagAdvice> Read()
    {
        using var page = new StringReader(ReportPage.Resource("flags.md"));
        Dictionary<(string, bool), FlagAdvice> entries = [];
        bool forMeter = false;
        while (page.ReadLine() is { } line)
        {
            forMeter = line.StartsWith('#') ? line == MeterHeading : forMeter;
            if (line.Split('|', StringSplitOptions.TrimEntries) is ["", string flags, _, string cause, string remedy, ""])
            {
                foreach (Match flag in Kind().Matches(flags))
                {
                    entries.Add((flag.Groups[1].Value, forMeter), new(Plain(cause), Plain(remedy)));
                }
            }
        }

        return entries;
    }

    private static string Plain(string markdown) => Link().Replace(markdown, "$1").Replace("`", "", StringComparison.Ordinal);

    [GeneratedRegex("`([a-z_]+)(?::NAME)?`")]
    private static partial Regex Kind();

    [GeneratedRegex(@"\[([^\]]*)\]\([^)]*\)")]
    private static partial Regex Link();
}
