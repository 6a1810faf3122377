using SoftSensor.Calibration.Tables;
using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Aligning;

/// <summary>How a column's samples come, as far as its first few thousand show. It is judged without working out their numbers.</summary>
internal sealed class Pace
{
    /// <summary>A time between two samples of more than this many steps has lost one.</summary>
    public const double LosesSample = 1.5;

    private const int StepsJudged = 5000, LeastSteps = 4, LeastSilences = 3;
    private const double Jitter = 0.15, Most = 0.75, LongQuantile = 0.9;

    /// <param name="log">The log.</param>
    /// <param name="column">One of its columns.</param>
    /// <param name="hasInput">For each row, whether any input has a sample in it.</param>
    public Pace(Log log, Column column, bool[] hasInput)
    {
        ColumnCells cells = column.Cells;
        List<(double Seconds, int Blanks, string Text)> steps = [];
        (int samples, int blanks, int blanksBesideInputs) = (0, 0, 0);
        foreach (int[] rows in log.Recordings.Select(recording => recording.Rows))
        {
            for ((int place, int last, int since) = (0, -1, 0); place < rows.Length && steps.Count < StepsJudged; place++)
            {
                int row = rows[place];
                if (!cells.IsBlank(row))
                {
                    if (last >= 0 && log.Seconds[row] > log.Seconds[last])
                    {
                        steps.Add((log.Seconds[row] - log.Seconds[last], since, cells.Text(row)));
                    }

                    (samples, last, since) = (samples + 1, row, 0);
                }
                else if (cells is not PlacedCells placed || placed.Has(row))
                {
                    (since, blanks, blanksBesideInputs) = (since + 1, blanks + 1, blanksBesideInputs + (hasInput[row] ? 1 : 0));
                }
            }
        }

        double[] lengths = [.. steps.Select(step => step.Seconds).DefaultIfEmpty()];
        (Step, Blanks) = (Order.Median(lengths), blanks);

        // A slow signal's clock slips against that of the table's rows by one now and then.
        double usualBlanks = column.IsSignal ? 0 : Order.Median(steps.Select(step => (double)step.Blanks).DefaultIfEmpty());
        int even = steps.Count(step =>
            Math.Abs(step.Seconds - Step) <= Jitter * Step || (usualBlanks > 0 && Math.Abs(step.Blanks - usualBlanks) <= 1));

        // A value that is written when it changes may do so in every row for a while, and then be silent for long.
        int[] silences = [.. steps.Where(step => step.Seconds > LosesSample * Step).Select(step => step.Blanks)];
        IsRegular = steps.Count >= LeastSteps && even >= Most * steps.Count
            && (silences.Length < LeastSilences || silences.Sum() <= (1 - Most) * (samples + blanks));
        LongStep = IsRegular ? Step : Order.Quantile(lengths, LongQuantile);
        IsDense = samples >= Most * (samples + (IsRegular ? blanksBesideInputs : blanks));
        HoldsWords = steps.Count(step => char.IsLetter(step.Text.FirstOrDefault()) || CellText.IsTime(step.Text)) * 2 >= steps.Count;
        IsStepwise = steps.Zip(steps.Skip(1)).Count(pair => pair.First.Text == pair.Second.Text) * 2 > steps.Count;
    }

    /// <summary>The usual seconds between two samples.</summary>
    public double Step { get; }

    /// <summary>What few steps pass.</summary>
    public double LongStep { get; }

    /// <summary>The count of the empty cells in its own file.</summary>
    public int Blanks { get; }

    /// <summary>Whether it is sampled by the clock, and not when it changes or turns.</summary>
    public bool IsRegular { get; }

    /// <summary>Whether it has a sample in most of its file's rows, so that an empty cell is a failure.</summary>
    public bool IsDense { get; }

    public bool HoldsWords { get; }

    /// <summary>Whether it mostly keeps its value, as a gear or a set point does.</summary>
    public bool IsStepwise { get; }
}
