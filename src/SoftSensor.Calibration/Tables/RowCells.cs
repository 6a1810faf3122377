using System.Runtime.InteropServices;
using SoftSensor.Signals;

namespace SoftSensor.Calibration.Tables;

/// <summary>The current row of a file, as places in a buffer that the next row uses again.</summary>
internal sealed class RowCells
{
    private readonly List<char> added = [];
    private readonly Dictionary<int, SignalState> states = [];
    private (int Start, int Length)[] places = new (int, int)[16];
    private char[] text = [], copy = [];

    public int Line { get; private set; }

    public int Count { get; private set; }

    /// <inheritdoc cref="RawRow.Width"/>
    public int Width { get; private set; }

    /// <summary>The column of the first cell that is not empty.</summary>
    public int LeadColumn { get; private set; }

    public ReadOnlySpan<char> this[int column] => column >= Count ? default
        : places[column] is ( >= 0 and int start, int length) ? text.AsSpan(start, length)
        : CollectionsMarshal.AsSpan(added).Slice(~places[column].Start, places[column].Length);

    public void Start(int line, char[] buffer)
    {
        (Line, text, Count, Width, LeadColumn) = (line, buffer, 0, 0, 0);
        added.Clear();
        states.Clear();
    }

    /// <summary>What a quality column said of a cell.</summary>
    public SignalState StateOf(int column) => states.Count == 0 ? SignalState.Good : states.GetValueOrDefault(column, SignalState.Good);

    /// <summary>Marks a cell as uncertain or bad. A bad one is emptied, and stays bad.</summary>
    public void Judge(int column, SignalState state)
    {
        if (state == SignalState.Bad)
        {
            Put(column, "");
        }

        states[column] = StateOf(column) == SignalState.Bad ? SignalState.Bad : state;
    }

    /// <summary>Gives the row a cell that the file does not have. Its place has a negative start.</summary>
    public void Put(int column, ReadOnlySpan<char> cell)
    {
        while (Count <= column)
        {
            Add(0, 0);
        }

        places[column] = (~added.Count, cell.Length);
        added.AddRange(cell);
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

    public void Load(RawRow row) => Load(row.Line, row.Cells);

    public void Load(int line, string[] cells)
    {
        int needed = cells.Sum(cell => cell.Length), at = 0;
        copy = needed > copy.Length ? new char[needed * 2] : copy;
        Start(line, copy);
        foreach (string cell in cells)
        {
            ReadOnlySpan<char> clean = cell.Length == 0 ? default : RawRow.Clean(cell);
            clean.CopyTo(copy.AsSpan(at));
            Add(at, clean.Length);
            at += clean.Length;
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
