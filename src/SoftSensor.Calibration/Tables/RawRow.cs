namespace SoftSensor.Calibration.Tables;

/// <summary>A row as the file has it, with its cells trimmed.</summary>
/// <param name="Line">The line of the file, or the row of the sheet, counted from 1.</param>
/// <param name="Cells">The cells, which may be more or fewer than the header's.</param>
internal readonly record struct RawRow(int Line, string[] Cells)
{
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    /// <summary>The count of cells up to the last that is not empty.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    public static string Clean(ReadOnlySpan<char> cell) => cell.Trim().Trim("\uFEFF\u200B\u200E\u200F\u001A").Trim().ToString();
}
