namespace SoftSensor.Calibration.Tables;

/// <summary>Reads units that stand inside cells, as in <c>375.7 W</c>, where dashboards change the prefix from row to row.</summary>
internal static class CellUnit
{
    private const int LongestUnit = 16;

    /// <summary>The length of the number that a unit follows, or 0 if the cell is not of that form.</summary>
    public static int Split(ReadOnlySpan<char> cell, out ReadOnlySpan<char> unit)
    {
        int length = 0;
        while (length < cell.Length && !StartsUnit(cell[length..]))
        {
            length++;
        }

        unit = cell[length..].TrimStart();
        ReadOnlySpan<char> number = cell[..length].TrimEnd();
        return unit.Length is > 0 and <= LongestUnit && CellText.IsNumber(number) && !CellText.IsTime(cell) ? number.Length : 0;
    }

    /// <summary>The unit that most of a column's numbers carry, if they carry one.</summary>
    public static string? Of(IEnumerable<string> cells)
    {
        Dictionary<string, int> counts = [];
        (int plain, bool areSpaced) = (0, true);

        // 1/min is a unit itself, and no number in /min.
        foreach (string cell in cells.Where(cell => !cell.StartsWith("1/", StringComparison.Ordinal)))
        {
            if (CellText.IsNumber(cell))
            {
                plain++;
            }
            else if (Split(cell, out ReadOnlySpan<char> unit) is > 0 and int length)
            {
                counts[unit.ToString()] = counts.GetValueOrDefault(unit.ToString()) + 1;
                areSpaced &= char.IsWhiteSpace(cell[length]);
            }
        }

        if (counts.Count == 0 || counts.Values.Sum() < plain)
        {
            return null;
        }

        // Labels such as 1st, 2B and 5W30 are not measurements.
        string usual = counts.MaxBy(count => count.Value).Key;
        return counts.Keys.All(UnitText.LooksLikeUnit) || (areSpaced && counts.Keys.All(unit => Factor(unit, usual) is not null))
            ? counts.Keys.FirstOrDefault(unit => unit == usual[1..] && Factor(unit, usual) is not null) ?? usual
            : null;
    }

    /// <summary>What turns a number in one unit into another, if the two differ by no more than a prefix.</summary>
    public static double? Factor(ReadOnlySpan<char> from, ReadOnlySpan<char> to) =>
        from.SequenceEqual(to) ? 1
        : from.IsEmpty || to.IsEmpty ? null
        : from[1..].SequenceEqual(to) && TakesPrefix(to) ? Prefix(from[0])
        : to[1..].SequenceEqual(from) && TakesPrefix(from) ? 1 / Prefix(to[0])
        : from[1..].SequenceEqual(to[1..]) && TakesPrefix(to[1..]) ? Prefix(from[0]) / Prefix(to[0])
        : null;

    // Only these: min is not a thousandth of an inch, nor km2 a thousand m2.
    private static bool TakesPrefix(ReadOnlySpan<char> unit) => (unit.IndexOf('/') is > 0 and int per ? unit[..per] : unit)
        is "W" or "Wh" or "V" or "A" or "VA" or "var" or "Pa" or "bar" or "Hz"
        or "J" or "N" or "Nm" or "g" or "m" or "s" or "l" or "L" or "Ω";

    private static double? Prefix(char letter) =>
        letter switch { 'G' => 1e9, 'M' => 1e6, 'k' => 1e3, 'h' => 1e2, 'm' => 1e-3, 'µ' or 'μ' or 'u' => 1e-6, 'n' => 1e-9, _ => null };

    private static bool StartsUnit(ReadOnlySpan<char> text) => text is not ['e' or 'E', (>= '0' and <= '9') or '-' or '+', ..]
        && (char.IsLetter(text[0]) || text[0] is '%' or '‰' or '°' or '℃' || text is ['/', > '9', ..] or [' ', '1', '/', > '9', ..]);
}
