using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Aligning;

/// <summary>How the gaps between a column's samples are crossed.</summary>
/// <param name="IsGap">Whether a row says nothing of the column. Any other row has a sample, or says that it failed.</param>
/// <param name="Reach">The longest time between two samples that is crossed.</param>
/// <param name="Tail">For how long a sample is held if the next is further away.</param>
/// <param name="IsLine">Whether it is crossed by a straight line, or else by holding.</param>
internal sealed record Bridge(Predicate<int> IsGap, double Reach, double Tail, bool IsLine);

/// <summary>A column with values between its samples too.</summary>
internal sealed class FilledCells(ColumnCells cells, Log log, Bridge bridge) : ColumnCells
{
    private int[]? origins;
    private double[]? numbers;

    private delegate void Filler(int row, int from, int to, double share);

    public override int Count => cells.Count;

    public override bool IsText => cells.IsText;

    public override string? Unit => cells.Unit;

    public override string Text(int row) => OriginOf(row) is var from && (from == row || !bridge.IsLine)
        ? cells.Text(from)
        : NumberCells.Spell((numbers ??= Numbers(""))[row]);

    public override string Level(int row) => cells.Level(OriginOf(row));

    public override bool IsBlank(int row) => cells.IsBlank(row);

    public override double[] Numbers(string name) => Fill(cells.Samples(name));

    public override double[] Samples(string name) => cells.Samples(name);

    public override IEnumerable<CalibrationWarning> Warnings(string name) => cells.Warnings(name);

    /// <summary>Fills the column's samples in place. No line leads to a sample that failed.</summary>
    public double[] Fill(double[] values)
    {
        Visit((row, from, to, share) => values[row] = values[from] + (double.IsNaN(values[to]) ? 0 : share * (values[to] - values[from])));
        return values;
    }

    /// <summary>Whether any row gets a value.</summary>
    public bool FillsAny()
    {
        bool fills = false;
        Visit((_, from, _, _) => fills = fills || !cells.IsBlank(from));
        return fills;
    }

    private int OriginOf(int row)
    {
        if (origins is null)
        {
            int[] own = [.. Enumerable.Range(0, Count)];
            Visit((filled, from, _, _) => own[filled] = from);
            origins = own;
        }

        return origins[row];
    }

    private void Visit(Filler fill)
    {
        double[] seconds = log.Seconds;
        foreach (int[] rows in log.Recordings.Select(recording => recording.Rows))
        {
            for (int last = -1, next = 0; next <= rows.Length; next++)
            {
                if (next < rows.Length && bridge.IsGap(rows[next]))
                {
                    continue;
                }

                for (int place = last + 1; last >= 0 && place < next; place++)
                {
                    (int row, int from) = (rows[place], rows[last]);
                    double gap = next < rows.Length ? seconds[rows[next]] - seconds[from] : double.PositiveInfinity;
                    if (gap <= bridge.Reach && bridge.IsLine && gap is > 0 and < double.PositiveInfinity)
                    {
                        fill(row, from, rows[next], (seconds[row] - seconds[from]) / gap);
                    }
                    else if (gap <= bridge.Reach || seconds[row] - seconds[from] <= bridge.Tail)
                    {
                        fill(row, from, from, 0);
                    }
                }

                last = next;
            }
        }
    }
}
