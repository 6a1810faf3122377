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
    /// <param name="cell">The cell, which may carry a unit.</param>
    /// <param name="unit">The column's unit, to which other prefixes are brought.</param>
    public double? Likely(string cell, string? unit = null) =>
        !CellText.IsNumber(cell) && CellUnit.Split(cell, out ReadOnlySpan<char> own) is > 0 and int length
            ? Likely(cell[..length]) * (unit is null ? 1 : CellUnit.Factor(own, unit))
        : (Options.DecimalMark ?? (Marks == DecimalMarks.Comma || (Marks == DecimalMarks.None && Separator == ';') ? ',' : '.')) == ','
            ? CellText.Parse(cell, ',') ?? CellText.Parse(cell, '.')
            : CellText.Parse(cell, '.') ?? CellText.Parse(cell, ',');
}
