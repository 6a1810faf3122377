using System.Text.Json;
using System.Text.RegularExpressions;

namespace SoftSensor;

/// <summary>The libraries' messages name their typed options, such as <c>TableOptions.HeaderRow</c>. People read them as flags.</summary>
[Microsoft.CodeAnalysis.Embedded]
internal static partial class FlagNames
{
    /// <summary>The options whose flag is not simply their name in lower case with hyphens.</summary>
    private static readonly Dictionary<string, string> Irregular = new(StringComparer.Ordinal)
    {
        ["TableOptions.DecimalMark"] = "--decimal",
        ["SensorOptions.PeriodSeconds"] = "--period",
        ["SensorOptions.Limits"] = "--limit",
        ["KrigingOptions.Cokriged"] = "--cokrige",
        ["KrigingOptions.Estimation"] = "--estimate",
        ["KrigingOptions.Fixed"] = "--fix",
        ["KrigingOptions.TrendDegree"] = "--trend",
    };

    public static string Rewrite(string message) => Option().Replace(
        message,
        option => Irregular.GetValueOrDefault(option.Value) ?? "--" + JsonNamingPolicy.KebabCaseLower.ConvertName(option.Groups[1].Value));

    // A quoted name is the user's own.
    [GeneratedRegex(@"(?<!['\w])[A-Z][A-Za-z]+Options\.([A-Z][A-Za-z]*)")]
    private static partial Regex Option();
}
