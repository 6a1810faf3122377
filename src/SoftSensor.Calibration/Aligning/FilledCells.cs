using SoftSensor.Calibration.Tables;
using SoftSensor.Signals;

namespace SoftSensor.Calibration.Aligning;

/// <summary>How the gaps between a column's samples are crossed.</summary>
/// <param name="IsGap">Whether a row says nothing of the column. Any other row has a sample, or says that it failed.</param>
/// <param name="Reach">The longest time between two samples that is crossed.</param>
/// <param name="Tail">For how long a sample is held if the next is further away.</param>
/// <param name="IsLine">Whether it is crossed by a straight line, or else by holding.</param>
internal sealed record Bridge(Predicate<int> IsGap, double Reach, double Tail, bool IsLine);

/// <summary>A column with values between its samples too.</summary>
internal sealed class FilledCells(Column column, Log log, Bridge bridge) : ColumnCells
{
    private readonly ColumnCells cells = column.Cells;
    private int[]? origins;
    private double[]? numbers;

    public override int Count => cells.Count;

    public override bool IsText => cells.IsText;

    public override string? Unit => cells.Unit;

    public override bool IsJudged => cells.IsJudged;

    public override SignalState StateOf(int row) => IsJudged ? cells.StateOf(OriginOf(row)) : SignalState.Good;

    public override string Text(int row) => OriginOf(row) is var from && (from == row || !bridge.IsLine)
        ? cells.Text(from)
        : (numbers ??= column.TrySamples() is { } samples ? Fill(samples) : []) is [] ? "" : NumberCells.Spell(numbers[row]);

    public override string Level(int row) => cells.Level(OriginOf(row));

    public override bool IsBlank(int row) => cells.IsBlank(row);

    public override double[] Numbers(string name) => Fill(cells.Samples(name));

    public override double[] Samples(string name) => cells.Samples(name);

    public override IEnumerable<CalibrationWarning> Warnings(string name) => cells.Warnings(name);

    /// <summary>Fills the column's samples in place. No line leads to a sample that failed or is in doubt.</summary>
    public double[] Fill(double[] values)
    {
        bool isJudged = IsJudged;
        foreach ((int row, int from, int to, double share) in Fills())
        {
            bool isHeld = double.IsNaN(values[to]) || (isJudged && cells.StateOf(to) != SignalState.Good);
            values[row] = values[from] + (isHeld ? 0 : share * (values[to] - values[from]));
        }

        return values;
    }

    /// <summary>Whether any row gets a value.</summary>
    public bool FillsAny() => Fills().Any(fill => !cells.IsBlank(fill.From));

    private int OriginOf(int row)
    {
        if (origins is null)
        {
            int[] own = [.. Enumerable.Range(0, Count)];
            Fills().ToList().ForEach(fill => own[fill.Row] = fill.From);
            origins = own;
        }

        return origins[row];
    }

    /// <summary>Each row that gets a value, the rows of the samples around it, and how far it is on the way between them.</summary>
    private IEnumerable<(int Row, int From, int To, double Share)> Fills()
    {
        double[] seconds = log.Seconds;
        foreach (int[] rows in log.Recordings.Select(recording => recording.Rows))
        {
            for (int first = Seek(rows, Seek(rows, 0, isGap: false), isGap: true); first < rows.Length;)
            {
                (int from, int next) = (rows[first - 1], Seek(rows, first, isGap: false));
                double gap = next < rows.Length ? seconds[rows[next]] - seconds[from] : double.PositiveInfinity;
                bool isLine = bridge.IsLine && gap > 0 && gap <= bridge.Reach;
                double held = gap <= bridge.Reach ? gap : bridge.Tail;
                for (int place = first; place < next && seconds[rows[place]] - seconds[from] <= held; place++)
                {
                    yield return (rows[place], from, isLine ? rows[next] : from, isLine ? (seconds[rows[place]] - seconds[from]) / gap : 0);
                }

                first = Seek(rows, next, isGap: true);
            }
        }
    }

    private int Seek(int[] rows, int place, bool isGap)
    {
        while (place < rows.Length && bridge.IsGap(rows[place]) != isGap)
        {
            place++;
        }

        return place;
    }
}
