using SoftSensor.Signals;

namespace SoftSensor.Calibration.Tables;

/// <summary>One column of a table. Its cells are read as numbers only when asked, so unused columns may hold anything.</summary>
public sealed class TableColumn
{
    private readonly ColumnCells cells;
    private readonly bool isJudged;

    internal TableColumn(Quantity quantity, ColumnCells cells) => (Quantity, this.cells, isJudged) = (quantity, cells, cells.IsJudged);

    /// <summary>The name that the column was asked by, and its unit if the file gives one.</summary>
    public Quantity Quantity { get; }

    /// <summary>Whether the column holds words, or TRUE and FALSE, rather than numbers.</summary>
    public bool IsText => cells.IsText;

    private IEnumerable<string> LevelTexts => Enumerable.Range(0, cells.Count).Select(cells.Level);

    /// <summary>A cell as the file has it. Rows count from 0.</summary>
    public string Text(int row) => cells.Text(row);

    /// <summary>The different texts in the column, in alphabetical order. Letter case makes no difference.</summary>
    public IReadOnlyList<string> ToLevels() =>
    [
        .. LevelTexts.Where(text => !Levels.IsMissing(text)).Select(text => Levels.Name(text))
            .Distinct(StringComparer.OrdinalIgnoreCase).Order(StringComparer.OrdinalIgnoreCase),
    ];

    /// <summary>Each cell's index among the levels: NaN if it is missing, and -1 if it is none of them.</summary>
    public double[] ToLevelIndices(IReadOnlyList<string> levels) => [.. LevelTexts.Select(text => Levels.IndexOf(levels, text))];

    /// <summary>The numbers that were measured at each row's own time, with NaN for one that is older or of uncertain quality.</summary>
    public double[] ToSamples() => Sound(cells.Samples(Quantity.Name));

    /// <summary>The column as times in seconds, with NaN for each that is missing.</summary>
    public double[] ToSeconds() => cells.Seconds(Quantity);

    /// <summary>
    /// The column's numbers, with NaN for each that is missing or not finite. In a recording or a long table, each row has the
    /// latest sample up to its time.
    /// </summary>
    /// <exception cref="InvalidInputException">A cell holds text that is no status, or a number that can be read in two ways.</exception>
    public double[] ToNumbers() => cells.Numbers(Quantity.Name);

    internal IEnumerable<CalibrationWarning> TimeWarnings() => cells.TimeWarnings(Quantity);

    internal string Level(int row) => cells.Level(row);

    internal SignalState StateOf(int row) => isJudged ? cells.StateOf(row) : SignalState.Good;

    /// <summary>Makes missing those of the column's values whose quality is not good.</summary>
    internal double[] Sound(double[] values)
    {
        for (int row = 0; isJudged && row < values.Length; row++)
        {
            values[row] = cells.StateOf(row) == SignalState.Good ? values[row] : double.NaN;
        }

        return values;
    }
}
