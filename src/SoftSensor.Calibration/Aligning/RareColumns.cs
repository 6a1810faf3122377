using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Aligning;

/// <summary>Where no output is named, takes the columns with a few values on rows of their own for a laboratory's.</summary>
internal static class RareColumns
{
    // A laboratory has so many times fewer samples than the densest column.
    private const int Rarer = 5;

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
