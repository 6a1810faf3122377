namespace SoftSensor.Calibration.Tables;

/// <summary>The rows of a file that keeps its cells apart itself: a workbook, JSON Lines or Parquet.</summary>
internal sealed class StoredRows(string source, IEnumerable<(int Line, string[] Cells)> rows) : RawTable(source)
{
    private readonly IEnumerator<(int Line, string[] Cells)> next = rows.GetEnumerator();

    public override bool Read(RowCells row)
    {
        while (next.MoveNext())
        {
            row.Load(next.Current.Line, next.Current.Cells);
            if (row.Width > 0 || Names is not null)
            {
                return true;
            }
        }

        return false;
    }
}
