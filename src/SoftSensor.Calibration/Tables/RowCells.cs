namespace SoftSensor.Calibration.Tables;

/// <summary>The current row of a file, as places in a buffer that the next row uses again.</summary>
internal sealed class RowCells
{
    private (int Start, int Length)[] places = new (int, int)[16];
    private char[] text = [], copy = [], added = [];
    private int addedColumn = -1, addedLength;

    public int Line { get; private set; }

    public int Count { get; private set; }

    /// <inheritdoc cref="RawRow.Width"/>
    public int Width { get; private set; }

    /// <summary>The column of the first cell that is not empty.</summary>
    public int LeadColumn { get; private set; }

    public ReadOnlySpan<char> this[int column] => column == addedColumn ? added.AsSpan(0, addedLength)
        : column < Count ? text.AsSpan(places[column].Start, places[column].Length)
        : default;

    public void Start(int line, char[] buffer) => (Line, text, Count, Width, LeadColumn, addedColumn) = (line, buffer, 0, 0, 0, -1);

    /// <summary>Gives the row a cell that the file does not have.</summary>
    public void Put(int column, ReadOnlySpan<char> cell)
    {
        (added, addedColumn, addedLength) = (cell.Length > added.Length ? new char[cell.Length * 2] : added, column, cell.Length);
        cell.CopyTo(added);
    }

    public void Add(int start, int length)
    {
        if (Count == places.Length)
        {
            Array.Resize(ref places, Count * 2);
        }

        places[Count++] = (start, length);
        if (length > 0)
        {
            (LeadColumn, Width) = (Width == 0 ? Count - 1 : LeadColumn, Count);
        }
    }

    public void Load(RawRow row)
    {
        int needed = row.Cells.Sum(cell => cell.Length), at = 0;
        copy = needed > copy.Length ? new char[needed * 2] : copy;
        Start(row.Line, copy);
        foreach (string cell in row.Cells)
        {
            cell.CopyTo(copy.AsSpan(at));
            Add(at, cell.Length);
            at += cell.Length;
        }
    }

    public RawRow ToRaw()
    {
        var cells = new string[Count];
        for (int column = 0; column < cells.Length; column++)
        {
            cells[column] = this[column].ToString();
        }

        return new RawRow(Line, cells);
    }
}
