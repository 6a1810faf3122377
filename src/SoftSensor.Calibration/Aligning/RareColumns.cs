using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Aligning;

/// <summary>Tells a laboratory's columns by their few values.</summary>
internal static class RareColumns
{
    // A laboratory has so many times fewer samples than the densest column.
    private const int Rarer = 5;

    /// <summary>Keeps a pattern of inputs from a laboratory's sample numbers and other results, which a running sensor lacks.</summary>
    public static TableContent SetAside(TableContent file, int mostRows, LogOptions options, List<CalibrationWarning> notes)
    {
        Headings headings = file.Headings;
        int[] outputs = headings.Kept(options.Outputs);
        string[] named = [.. options.Inputs ?? [], .. options.Time, .. options.Run is null ? [] : new[] { options.Run }];
        int[] aside = [.. headings.Kept(options.Inputs ?? []).Except([.. outputs, .. named.SelectMany(headings.Matches)])];
        if (outputs is [] || aside is [] || file.IsJoined || file.RowCount * Rarer >= mostRows)
        {
            return file;
        }

        notes.Add(new(TableWarningCodes.Layout, $"{file.Source} seems to hold laboratory results, so these columns are not used as inputs "
            + $"unless you name them: {string.Join(", ", aside.Select(headings.UniqueName))}."));
        Heading[] all = [.. headings.All.Select((heading, column) => aside.Contains(column) ? heading with { IsAside = true } : heading)];
        return file with { Headings = new(file.Source, all) };
    }

    /// <summary>Where no output is named, takes the columns with a few values on rows of their own for the outputs.</summary>
    public static Log AsOutputs(Log log)
    {
        IEnumerable<int> rows = Enumerable.Range(0, log.Seconds.Length);
        int[] counts = [.. log.Columns.Select(column => log.Seconds.Length - column.Cells.CountBlanks())];
        int most = counts.DefaultIfEmpty().Max();
        bool HasOwnFile(PlacedCells cells) => rows.Count(cells.Has) * Rarer < most;
        bool HasOwnRows(ColumnCells cells, int count) => most * 2 > log.Seconds.Length
            && rows.Where(row => !cells.IsBlank(row)).Count(log.Columns[Array.IndexOf(counts, most)].Cells.IsBlank) * 2 > count;
        bool IsRare(Column column, int count) => count * Rarer < most
            && (column.Cells is PlacedCells placed ? HasOwnFile(placed) : !column.IsSignal && HasOwnRows(column.Cells, count));
        return log with
        {
            Columns = [.. log.Columns.Zip(counts, (column, count) => IsRare(column, count) ? column with { Role = Role.Output } : column)],
        };
    }
}
