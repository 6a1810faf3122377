using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Tables.Clocks;
using SoftSensor.Signals;

namespace SoftSensor.Calibration.Fitting.Logs.Rows;

/// <summary>The rows of some logs in order of time, cut into recordings, with slow signals held between their samples.</summary>
internal sealed class LogRows
{
    public const int MaxRows = 5_000_000;
    public const int FoldCount = 5;

    // If more than one measured row in so many lacks an input, the blanks may be no failures.
    private const int ManyIncomplete = 10;

    private readonly double[] seconds;
    private readonly int[] measuredCounts;

    public LogRows(TrainingColumns columns, FitOptions options, List<CalibrationWarning> warnings)
    {
        TableStack tables = columns.Source;
        Require.That(
            columns.Selected.Length <= MaxRows,
            $"{tables.Source} has {columns.Selected.Length} rows, and a log may have at most {MaxRows}. "
                + "Keep every few rows, or fewer recordings.");
        seconds = tables.Seconds(options.Time!);
        Measured = [.. options.Outputs.Select(columns.Measured)];
        measuredCounts = [.. Measured.Select(output => output.Count(double.IsFinite))];
        List<int> dropped = [];
        int[][] timed = [.. Runs(tables, options.Run).SelectMany(run => RowOrder.Recordings(run, seconds, dropped))];
        Require.That(
            timed.Any(recording => seconds[recording[^1]] > seconds[recording[0]]),
            $"The column '{options.Time}' of {tables.Source} holds no times that advance. Check FitOptions.Time and FitOptions.Run.");
        if (dropped.Count > 0)
        {
            warnings.Add(new(
                FitWarningCodes.TimeOutOfOrder,
                $"The fit leaves out {RowSelection.Describe(dropped)}, where the time is missing or goes back."));
        }

        double[] Filled(double[] column, Quantity input)
        {
            double[] held = Held(column, tables.States(input.Name), timed);
            return options.Memory == FitMemory.None ? held : ShortBlanks.Fill(held, input.Levels is not null, timed, seconds);
        }

        columns = columns with { Values = [.. columns.Values.Zip(columns.Inputs, Filled)] };
        var wanted = columns.Selected.ToHashSet();
        Recordings = [.. timed.Select(recording => recording.Where(row => wanted.Contains(row) && columns.IsComplete(row)).ToArray()).Where(
            rows => rows.Length > 0)];
        int[] incomplete =
            [.. timed.SelectMany(rows => rows).Where(row => wanted.Contains(row) && !columns.IsComplete(row) && IsMeasured(row))];
        if (incomplete.Length > 0)
        {
            bool areMany = incomplete.Length * ManyIncomplete > measuredCounts.Max();
            warnings.Add(new(FitWarningCodes.MissingInput, $"The fit leaves out {RowSelection.Describe(incomplete)} for a missing input."
                + (areMany ? " If an empty cell means that the value has not changed, give LogOptions.Between hold." : "")));
        }

        (Columns, MeasuredCount) = Dealt(columns with { Selected = [.. Recordings.SelectMany(rows => rows)] });
    }

    private LogRows(LogRows log, double[][] measured)
    {
        (seconds, Recordings, Measured) = (log.seconds, log.Recordings, measured);
        measuredCounts = [.. Measured.Select(output => output.Count(double.IsFinite))];
        (Columns, MeasuredCount) = Dealt(log.Columns);
    }

    /// <summary>The columns, with the usable rows selected in order.</summary>
    public TrainingColumns Columns { get; }

    /// <summary>Each output's value in each row of the tables, or NaN.</summary>
    public double[][] Measured { get; }

    /// <summary>The usable rows of each recording.</summary>
    public int[][] Recordings { get; }

    /// <summary>How many of those have a measured output.</summary>
    public int MeasuredCount { get; }

    /// <summary>For each output, the rows whose values look wrong, worst first. Row 1 is the first row of data.</summary>
    public IReadOnlyList<IReadOnlyList<int>> SuspectRows { get => field ?? [.. Measured.Select(_ => Array.Empty<int>())]; set; }

    public double SecondsAt(int row) => seconds[row];

    /// <summary>The seconds from each usable row to the next of its recording.</summary>
    public IEnumerable<double> Steps() =>
        Recordings.SelectMany(rows => rows.Zip(rows.Skip(1), (row, next) => seconds[next] - seconds[row]));

    /// <summary>The same log with each output measured in some rows only. The inputs of the other rows still feed the memory.</summary>
    public LogRows MeasuredOnlyIn(IEnumerable<int>[] rows) => new(this, [.. Measured.Zip(rows, (output, kept) =>
    {
        double[] values = Array.ConvertAll(output, _ => double.NaN);
        foreach (int row in kept)
        {
            values[row] = output[row];
        }

        return values;
    })]);

    /// <summary>Whether a row measures an output that is so seldom measured that keeping one row in so many would lose it.</summary>
    public bool IsRare(int row, int stride) =>
        Measured.Where((output, index) => double.IsFinite(output[row]) && (long)measuredCounts[index] * stride < seconds.Length).Any();

    /// <summary>At most so many rows, among them each output's measurements and each input's extremes.</summary>
    public TrainingColumns Sample(int most, bool measuredOnly)
    {
        int[] usable = measuredOnly ? [.. Columns.Selected.Where(IsMeasured)] : Columns.Selected;
        if (usable.Length <= most)
        {
            return Columns with { Selected = usable };
        }

        int share = (most / (Measured.Length + 1)) - (2 * Columns.Values.Length);
        HashSet<int> chosen =
        [
            .. usable.Thin(share),
            .. Measured.SelectMany(output => usable.Where(row => double.IsFinite(output[row])).Thin(share)),
            .. Columns.Values.SelectMany(input => new[] { usable.MinBy(row => input[row]), usable.MaxBy(row => input[row]) }),
        ];
        return Columns with { Selected = [.. usable.Where(chosen.Contains)] };
    }

    /// <summary>The usual time between readings.</summary>
    public double UsualStep()
    {
        TableStack tables = Columns.Source;
        IEnumerable<double[]> inputs =
            Columns.Inputs.Select(input => input.Levels is null ? tables.Samples(input.Name) : tables.Values(input));
        return SamplingStep.Of(Recordings, seconds, inputs, Measured)
            ?? throw new InvalidInputException($"{tables.Source} has no two usable rows in one recording. Check FitOptions.Run.");
    }

    private static IEnumerable<List<int>> Runs(TableStack tables, string? run) => tables.Tables.SelectMany((table, index) =>
    {
        (TableColumn? column, string name) = (run is null ? null : table.Column(run), "");
        int first = tables.Tables.Take(index).Sum(earlier => earlier.RowCount);

        // Loggers often name a recording in its first row only.
        return Enumerable.Range(0, table.RowCount).Select(table.RowAt)
            .GroupBy(row => name = column?.Text(row) is { Length: > 0 } text ? text : name, row => first + row)
            .Select(rows => rows.ToList());
    });

    private bool IsMeasured(int row) => Array.Exists(Measured, output => double.IsFinite(output[row]));

    /// <summary>The columns with each row's fold, and the count of measured rows.</summary>
    private (TrainingColumns Columns, int MeasuredCount) Dealt(TrainingColumns columns)
    {
        (int count, int[] folds) = (columns.Selected.Count(IsMeasured), new int[seconds.Length]);
        Require.That(
            count >= TrainingTable.MinRows,
            $"{columns.Source.Source} has too few rows to fit: "
                + $"{count} have every input and an output, and at least {TrainingTable.MinRows} are needed.");
        foreach ((int row, int fold) in LogFolds.Deal(Recordings, IsMeasured))
        {
            folds[row] = fold;
        }

        return (columns with { Folds = folds }, count);
    }

    private double[] Held(double[] column, SignalState[] states, int[][] recordings)
    {
        double[] held = [.. column];
        foreach (int[] recording in recordings)
        {
            var slow = default(SlowColumn);
            Array.ForEach(recording, row => held[row] = slow.Fill(seconds[row], column[row], states[row]));
        }

        return held;
    }
}
