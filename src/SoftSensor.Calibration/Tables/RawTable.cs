namespace SoftSensor.Calibration.Tables;

/// <summary>The rows of a file that are not empty, before its header has been found.</summary>
internal abstract class RawTable(string source)
{
    public const int MaxColumns = 16_384;

    public string Source => source;

    /// <summary>The columns' names, where the format keeps them apart from the rows. Every row is then one of data.</summary>
    public string[]? Names { get; init; }

    /// <summary>What the user should know of the file, to follow its name in a warning.</summary>
    public string? Remark { get; init; }

    /// <summary>Null unless the file is delimited text.</summary>
    public virtual char? Separator => null;

    public virtual bool GuessedCodePage => false;

    /// <summary>Fills in the next row, or returns false at the end.</summary>
    public abstract bool Read(RowCells row);
}
