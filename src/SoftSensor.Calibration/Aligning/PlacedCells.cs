using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Aligning;

/// <summary>A column's cells on other rows. Nothing is copied until numbers are asked for, so a wide table stays small.</summary>
/// <param name="parts">The cells, and for each row the one that it shows, or -1. Files that follow each other have a part each.</param>
internal sealed class PlacedCells(params (ColumnCells Cells, int[] Rows)[] parts) : ColumnCells
{
    public override int Count => parts[0].Rows.Length;

    public override bool IsText => parts.All(part => part.Cells.IsText);

    public override string? Unit => parts[0].Cells.Unit;

    /// <summary>Whether the column's own file has this row.</summary>
    public bool Has(int row) => CellsOf(ref row) is not null;

    public override string Text(int row) => CellsOf(ref row)?.Text(row) ?? "";

    public override string Level(int row) => CellsOf(ref row)?.Level(row) ?? "";

    public override bool IsBlank(int row) => CellsOf(ref row)?.IsBlank(row) ?? true;

    public override double[] Numbers(string name) => Placed(cells => cells.Numbers(name));

    public override double[] Samples(string name) => Placed(cells => cells.Samples(name));

    public override IEnumerable<CalibrationWarning> Warnings(string name) => parts.SelectMany(part => part.Cells.Warnings(name));

    private ColumnCells? CellsOf(ref int row)
    {
        foreach ((ColumnCells cells, int[] rows) in parts)
        {
            if (rows[row] >= 0)
            {
                row = rows[row];
                return cells;
            }
        }

        return null;
    }

    private double[] Placed(Func<ColumnCells, double[]> read)
    {
        var placed = new double[Count];
        Array.Fill(placed, double.NaN);
        foreach ((ColumnCells cells, int[] rows) in parts)
        {
            double[] own = read(cells);
            for (int row = 0; row < rows.Length; row++)
            {
                placed[row] = rows[row] >= 0 && double.IsNaN(placed[row]) ? own[rows[row]] : placed[row];
            }
        }

        return placed;
    }
}
