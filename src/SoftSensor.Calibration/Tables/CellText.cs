using System.Collections.Frozen;
using System.Globalization;
using System.Text.RegularExpressions;

namespace SoftSensor.Calibration.Tables;

/// <summary>What the text of one cell means, whatever the locale.</summary>
internal static partial class CellText
{
    private static readonly FrozenSet<string> MissingMarks = FrozenSet.Create(
        StringComparer.OrdinalIgnoreCase,
        "", "NA", "N/A", "n.a.", "<NA>", "NaN", "-NaN", "null", "None", "nil", "-", "--", "---", "\u2013", "\u2014", "?", ".", "\\N",
        "inf", "+inf", "-inf", "Infinity", "+Infinity", "-Infinity", "\u221E", "-\u221E",
        "#N/A", "#NV", "#N/D", "#N/B", "#NULL!", "#DIV/0!", "#VALUE!", "#WERT!", "#REF!", "#NAME?", "#NUM!", "#ZAHL!");

    public static bool IsMissing(string cell) => MissingMarks.Contains(cell);

    public static bool IsNumber(string cell) => Parse(cell, '.') is not null || Parse(cell, ',') is not null;

    public static bool IsLabel(string cell) => !IsMissing(cell) && !IsNumber(cell);

    /// <summary>The number that the cell holds if <paramref name="mark"/> is its decimal mark, or null.</summary>
    public static double? Parse(string cell, char mark)
    {
        if (cell.Length == 0 || !(char.IsAsciiDigit(cell[^1]) || cell[^1] == mark))
        {
            return null;
        }

        string text = cell.Replace('\u2212', '-');
        if (mark == ',')
        {
            text = string.Create(text.Length, text, static (swapped, original) =>
            {
                for (int i = 0; i < swapped.Length; i++)
                {
                    swapped[i] = original[i] switch { ',' => '.', '.' => ',', char other => other };
                }
            });
        }

        return Plain(text) ?? (GroupedDigits().Match(text) is { Success: true } grouped
            ? Plain(text.Replace(grouped.Groups["gap"].Value, "", StringComparison.Ordinal))
            : null);
    }

    /// <summary>The only decimal mark under which the cell is a number, if there is just one.</summary>
    public static char? EvidentMark(string cell) => !cell.AsSpan().ContainsAny('.', ',') ? null : (Parse(cell, '.'), Parse(cell, ',')) switch
    {
        (not null, null) => '.',
        (null, not null) => ',',
        _ => null,
    };

    private static double? Plain(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : null;

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}(?<gap>[, '\u00A0\u202F\u2009\u2019])[0-9]{3}(\k<gap>[0-9]{3})*(\.[0-9]+)?$", RegexOptions.ExplicitCapture)]
    private static partial Regex GroupedDigits();
}
