using System.Buffers;
using System.Collections;
using SoftSensor.Calibration.Tables;
using SoftSensor.Signals;

namespace SoftSensor.Calibration.Aligning;

/// <summary>A column's cells on other rows. Nothing is copied until numbers are asked for, so a wide table stays small.</summary>
/// <param name="parts">The cells, and for each row the one that it shows, or -1. Files that follow each other have a part each.</param>
internal sealed class PlacedCells(params (ColumnCells Cells, int[] Rows)[] parts) : ColumnCells
{
    // Every step of an alignment asks for these.
    private BitArray? blanks;

    public override int Count => parts[0].Rows.Length;

    public override bool IsText => parts.All(part => part.Cells.IsText);

    public override string? Unit => parts[0].Cells.Unit;

    public override bool IsJudged => parts.Any(part => part.Cells.IsJudged);

    public override SignalState StateOf(int row) => CellsOf(ref row)?.StateOf(row) ?? SignalState.Good;

    /// <summary>Whether the column's own file has this row.</summary>
    public bool Has(int row) => CellsOf(ref row) is not null;

    public override string Text(int row) => CellsOf(ref row)?.Text(row) ?? "";

    public override string Level(int row) => CellsOf(ref row)?.Level(row) ?? "";

    public override bool IsBlank(int row) => (blanks ??= Blanks())[row];

    public override double[] Numbers(string name) => Placed(name, onlySamples: false);

    public override double[] Samples(string name) => Placed(name, onlySamples: true);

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

    private BitArray Blanks()
    {
        var found = new BitArray(Count, defaultValue: true);
        foreach ((ColumnCells cells, int[] rows) in parts)
        {
            for (int row = 0; row < rows.Length; row++)
            {
                found[row] = found[row] && (rows[row] < 0 || cells.IsBlank(rows[row]));
            }
        }

        return found;
    }

    private double[] Placed(string name, bool onlySamples)
    {
        var placed = new double[Count];
        Array.Fill(placed, double.NaN);
        foreach ((ColumnCells cells, int[] rows) in parts)
        {
            // A fresh array for each of a wide file's columns would be collected late, and double the memory.
            double[] spare = ArrayPool<double>.Shared.Rent(cells is TextCells ? cells.Count : 0);
            double[] own = cells is TextCells text ? text.Numbers(name, spare) : onlySamples ? cells.Samples(name) : cells.Numbers(name);
            for (int row = 0; row < rows.Length; row++)
            {
                placed[row] = rows[row] >= 0 && double.IsNaN(placed[row]) ? own[rows[row]] : placed[row];
            }

            ArrayPool<double>.Shared.Return(spare);
        }

        return placed;
    }
}
