using System.Text.RegularExpressions;

namespace SoftSensor.Calibration.Tables;

/// <summary>Recognises units in a header, or in a row of their own.</summary>
internal static partial class UnitText
{
    public static bool LooksLikeUnit(string cell) =>
        cell.Length <= 24 && (Bracketed().IsMatch(cell) || (CommonUnit().IsMatch(cell) && !IsNameWithUnit(cell)));

    /// <summary>Whether the cell says that its row or column holds units, as Units and LabVIEW's Y_Unit_Label do.</summary>
    public static bool NamesUnits(string cell) => UnitsTitle().IsMatch(cell);

    /// <summary>The unit in a cell of the row of units, or null where it says that there is none.</summary>
    public static string? Of(string cell)
    {
        string unit = Bracketed().IsMatch(cell) ? cell[1..^1].Trim() : cell;
        return CellText.IsMissing(unit) || unit is "1" or "TS" or "RN" || NamesUnits(unit) ? null : unit;
    }

    /// <summary>Splits a header such as <c>speed [rpm]</c> or <c>speed (rpm)</c>. Only the last brackets hold the unit.</summary>
    public static Quantity Split(string header) => NameWithUnit().Match(header) is { Success: true } match
        ? new Quantity(match.Groups["name"].Value.TrimEnd(), Of(match.Groups["unit"].Value))
        : new Quantity(header);

    // Flow [kg/h] is a name, but bar (g) and kg/(m·s) are units.
    private static bool IsNameWithUnit(string cell) => Split(cell) is { Unit: { } unit } split && CommonUnit().IsMatch(unit)
        && (cell.EndsWith(']') || !CommonUnit().IsMatch(split.Name));

    [GeneratedRegex(@"^_?((y|eng(ineering)?\.?)[_ ]?)?(units?|einheit(en)?|unités?|uom)([_ ]label)?:?$", RegexOptions.IgnoreCase)]
    private static partial Regex UnitsTitle();

    [GeneratedRegex(@"^(\[.*\]|\(.*\))$")]
    private static partial Regex Bracketed();

    [GeneratedRegex(@"^(?<name>[^\[(].*)(?<unit>\[[^\[\]]*\]|\([^()]*\))$")]
    private static partial Regex NameWithUnit();

    [GeneratedRegex(
        @"[/°º%‰µμ²³^·℃Ω]|^(units?|rpm|pp[mb]v?|FSN|deg.*|rad|min(-1)?|sec|hrs?|psi[ag]?|atm|ft|in|lbs?|hp|dB"
        + @"|kph|mph|[gl]pm|cfm|volts?|amps?|[mckhMG]?(m[23]?|g|s|h|l|Pa|bar[ag]?|Nm?|Wh?|J|V|A|Hz|mol)|K|C|F)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture)]
    private static partial Regex CommonUnit();
}
