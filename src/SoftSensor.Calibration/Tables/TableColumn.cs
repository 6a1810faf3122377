namespace SoftSensor.Calibration.Tables;

/// <summary>One column of a table. Its cells are read as numbers only when asked, so unused columns may hold anything.</summary>
internal sealed class TableColumn(Quantity quantity, string source, List<RawRow> rows, int index, DecimalMarks marks)
{
    private readonly Lazy<char?> decimalMark = new(() => marks.For(index));

    public Quantity Quantity => quantity;

    public string Text(int row) => rows[row][index];

    /// <summary>The column's numbers, with NaN for each that is missing or not finite.</summary>
    /// <exception cref="InvalidInputException">A cell holds text, or a number that can be read in two ways.</exception>
    public double[] ToNumbers() => [.. rows.Select(row => Number(row) is var number && double.IsFinite(number) ? number : double.NaN)];

    private double Number(RawRow row)
    {
        string cell = row[index];
        if (CellText.IsMissing(cell))
        {
            return double.NaN;
        }

        if (marks.Given is { } given)
        {
            return CellText.Parse(cell, given) ?? throw Refusal(row, $"is not a number with the decimal mark '{given}'. Correct it, or leave the cell empty");
        }

        double? withPoint = CellText.Parse(cell, '.');
        double? withComma = cell.AsSpan().ContainsAny('.', ',') ? CellText.Parse(cell, ',') : null;
        if (withPoint is null || withComma is null)
        {
            return withPoint ?? withComma ?? throw Refusal(row, "is not a number. Correct it, or leave the cell empty");
        }

        return decimalMark.Value switch
        {
            '.' => withPoint.Value,
            ',' => withComma.Value,
            _ => throw Refusal(row, FormattableString.Invariant($"may mean {withPoint} or {withComma}. Give --decimal point or --decimal comma")),
        };
    }

    private InvalidInputException Refusal(RawRow row, string problem) =>
        new($"{source} line {row.Line}, column '{quantity.Name}': '{Table.Excerpt(row[index])}' {problem}.");
}
