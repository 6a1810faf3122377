namespace SoftSensor.Calibration.Tables;

/// <summary>Turns the rows of a header into one heading for each column.</summary>
internal static class HeaderRows
{
    /// <param name="names">The row that names the columns.</param>
    /// <param name="others">The header's other rows of words, in the file's order.</param>
    /// <param name="units">The row of units, if any.</param>
    public static Heading[] Combine(RawRow names, List<RawRow> others, RawRow? units)
    {
        // A title is one cell. A merged cell is also one, but then the names leave a gap that it fills, or repeat under it.
        List<RawRow> naming = others.FindAll(row => !IsLone(row));
        int width = naming.Where(row => row.Line > names.Line || row.Width <= names.Cells.Length).Append(names).Max(row => row.Width);
        string[] own = [.. Enumerable.Range(0, width).Select(column => names[column] is { Length: > 0 } name ? name
            : naming.Select(row => row[column]).LastOrDefault(cell => cell.Length > 0) ?? "")];
        string[][] spread = [.. others.Select(row => Spread(row, width))];
        string[] groups = Spread(names, width);
        ILookup<string, string> namesakes = own.ToLookup(name => name, StringComparer.OrdinalIgnoreCase);
        return [.. own.Select((name, column) => Heading(name, column))];

        Heading Heading(string name, int column)
        {
            // The names themselves may be merged cells, with their parts below them.
            bool isPart = names[column].Length == 0 && groups[column].Length > 0
                && naming.Exists(row => row.Line > names.Line && row[column].Length > 0);
            List<string> joined = isPart ? [$"{groups[column]} {name}"] : [], alone = [];
            foreach ((int index, RawRow row) in others.Index())
            {
                string other = row.Line < names.Line ? spread[index][column] : row[column];
                if (other.Length > 0 && other != name && name.Length > 0)
                {
                    joined.Insert(0, row.Line < names.Line ? $"{other} {name}" : $"{name} {other}");
                    bool isMerged = row[column].Length == 0 || (row[column + 1].Length == 0 && names[column + 1].Length > 0);
                    alone.AddRange(IsLone(row) || (isMerged && row.Line < names.Line) ? [] : [other]);
                }
            }

            string? unit = units is null ? null : UnitText.Of(units[column]);
            return namesakes[name].Count() > 1 && joined.Count > 0
                ? new Heading(joined[0], unit) { Aliases = [name, .. joined, .. alone] }
                : new Heading(name, unit) { Aliases = [.. joined, .. alone] };
        }
    }

    public static bool IsLone(RawRow row) => row.Cells.Count(cell => cell.Length > 0) == 1;

    // A merged cell keeps its text in its first column, in a workbook and in the CSV that is saved from one.
    private static string[] Spread(RawRow row, int width)
    {
        var cells = new string[width];
        for (int column = 0; column < width; column++)
        {
            cells[column] = row[column].Length > 0 || column == 0 ? row[column] : cells[column - 1];
        }

        return cells;
    }
}
