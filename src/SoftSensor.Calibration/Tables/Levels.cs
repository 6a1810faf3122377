namespace SoftSensor.Calibration.Tables;

/// <summary>Matches the cells of a text column to its levels.</summary>
internal static class Levels
{
    /// <summary>The index of a cell that is none of the levels.</summary>
    public const int Unknown = -1;

    private static readonly string[] True = ["TRUE", "WAHR", "VRAI", "VERDADERO", "VERO", "WAAR"];
    private static readonly string[] False = ["FALSE", "FALSCH", "FAUX", "FALSO", "ONWAAR"];

    /// <summary>Reads TRUE and FALSE as spreadsheets write them in several languages.</summary>
    public static bool? Truth(ReadOnlySpan<char> cell) => IndexIn(True, cell) >= 0 ? true : IndexIn(False, cell) >= 0 ? false : null;

    /// <summary>Among words, "none" is one more choice and not a gap.</summary>
    public static bool IsMissing(ReadOnlySpan<char> cell) =>
        CellText.IsMissing(cell) && !cell.Equals("none", StringComparison.OrdinalIgnoreCase);

    /// <summary>The level that a cell stands for.</summary>
    public static string Name(ReadOnlySpan<char> cell) => Truth(cell) is { } truth ? Spelling(truth) : CellText.Unguarded(cell).ToString();

    /// <summary>The cell's index among the levels, NaN if it is missing, or <see cref="Unknown"/>.</summary>
    public static double IndexOf(IReadOnlyList<string> levels, ReadOnlySpan<char> cell)
    {
        int index = IndexIn(levels, cell) is >= 0 and int exact ? exact : IndexIn(levels, CellText.Unguarded(cell));
        if (index < 0 && (cell is "1" ? true : cell is "0" ? false : Truth(cell)) is { } truth)
        {
            index = IndexIn(levels, Spelling(truth));
        }

        return index < 0 && IsMissing(cell) ? double.NaN : index;
    }

    private static string Spelling(bool truth) => truth ? True[0] : False[0];

    private static int IndexIn(IReadOnlyList<string> words, ReadOnlySpan<char> cell)
    {
        for (int index = 0; index < words.Count; index++)
        {
            if (cell.Equals(words[index], StringComparison.OrdinalIgnoreCase))
            {
                return index;
            }
        }

        return Unknown;
    }
}
