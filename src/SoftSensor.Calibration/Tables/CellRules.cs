namespace SoftSensor.Calibration.Tables;

/// <summary>What holds for every cell of one table.</summary>
/// <param name="Source">What to call the table in a message.</param>
/// <param name="Options">What the user settled.</param>
/// <param name="Separator">Null unless the file is delimited text.</param>
/// <param name="Marks">The decimal marks that the first rows show, in any column.</param>
internal sealed record CellRules(string Source, TableOptions Options, char? Separator, DecimalMarks Marks)
{
    public MissingValues Missing { get; } = new(Options.Missing);

    /// <summary>A cell's number by the likelier decimal mark, which is enough for a look at the first rows.</summary>
    public double? Likely(string cell) =>
        (Options.DecimalMark ?? (Marks == DecimalMarks.Comma || (Marks == DecimalMarks.None && Separator == ';') ? ',' : '.')) == ','
            ? CellText.Parse(cell, ',') ?? CellText.Parse(cell, '.')
            : CellText.Parse(cell, '.') ?? CellText.Parse(cell, ',');
}
