using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Tables.Clocks;

namespace SoftSensor.Calibration.Aligning;

/// <summary>Puts the rows of one column of times in order, and mends what the clock did to them.</summary>
internal sealed class Timeline
{
    private readonly TableContent content;
    private readonly string? unit;
    private readonly (string? Label, int[] Rows)[] runs;
    private readonly Log written;

    /// <param name="content">The table.</param>
    /// <param name="time">The column of times, and the name that it was asked by.</param>
    /// <param name="columns">The columns that go by it.</param>
    /// <param name="options">What the user settled.</param>
    public Timeline(TableContent content, (int Column, string Name) time, Column[] columns, LogOptions options)
    {
        (this.content, Time) = (content, time.Column);
        (Heading heading, ColumnCells cells) = (content.Headings.All[Time], content.Cells[Time]!);
        var quantity = new Quantity(time.Name, heading.UnitFor(time.Name) ?? cells.Unit);
        (Seconds, unit) = (cells.Seconds(quantity), quantity.Unit);
        Notes.AddRange(cells.TimeWarnings(quantity));
        written = new Log(content.Source, Seconds, [], columns);
        Run = options.Run is { } run && content.Headings.Matches(run) is [int only] && content.Cells[only] is not null ? only
            : content.RunColumn;
        runs = Runs();
        int[][] places = [.. runs.Select(one => one.Rows.ToArray())];
        bool isRearranged = ForEachRun(ReverseIfNewestFirst);
        Note(isRearranged ? $"{Source} has its newest row first, and was read from its end." : null);
        int first = Array.FindIndex(Seconds, double.IsFinite);
        Hours = content.IsJoined ? content.Hours
            : !options.TrustClock && first >= 0 && RepeatedHours.IsLocal(cells.Text(first), Seconds[first]) ? new() : null;
        if (!content.IsJoined)
        {
            Array.ForEach(Hours is null ? [] : runs, one => Hours!.Observe(TimesOf(one.Rows)));
            Unfold(Hours);
            isRearranged |= ForEachRun(SortStrays);
        }

        string? turns = Run is null && !content.IsRecording ? Turns.Describe(content, written) : null;
        Note(turns ?? (!content.IsJoined && !options.TrustClock && Spread() ? CoarseClock.Describe(Source) : null));
        Order = isRearranged ? new int[Seconds.Length] : null;
        foreach ((int place, int row) in places.SelectMany(rows => Order is null ? [] : rows).Zip(runs.SelectMany(one => one.Rows)))
        {
            Order![place] = row;
        }
    }

    public string Source => content.Source;

    public int Time { get; }

    /// <summary>The column that tells the recordings apart, if there is one.</summary>
    public int? Run { get; }

    public Column[] Columns => written.Columns;

    public double[] Seconds { get; }

    /// <summary>The rows in the order in which to read them, or null for the file's.</summary>
    public int[]? Order { get; }

    /// <summary>Null unless the clock is a local one.</summary>
    public RepeatedHours? Hours { get; }

    public List<CalibrationWarning> Notes { get; } = [];

    /// <summary>The cell of the latest time, and the column's unit.</summary>
    public (string Text, string? Unit)? WrittenTime() => content.IsJoined || !Array.Exists(Seconds, double.IsFinite) ? null
        : (content.Cells[Time]!.Text(Array.IndexOf(Seconds, Seconds.Where(double.IsFinite).Max())), unit);

    /// <summary>Puts a local clock right by the repeated hours that it shows itself, or that another file does.</summary>
    public void Unfold(RepeatedHours? hours)
    {
        if (Hours is not null && hours is { Any: true })
        {
            int unclear = Seconds.Count(hours.Contains);
            Array.ForEach(runs, one => Retime(one.Rows, hours.Unfold(TimesOf(one.Rows))));
            Note(hours == Hours ? hours.Describe(Source)
                : unclear > 0 ? $"{Source} has {unclear} row(s) in the repeated hour, which may belong to either pass. Check their times."
                : null);
        }
    }

    /// <summary>The rows as a log.</summary>
    /// <param name="isOne">Whether each run is one recording in any order, or starts another wherever its clock starts again.</param>
    /// <param name="dropped">Gets the rows whose time is missing or out of place.</param>
    public Log ToLog(bool isOne, List<int> dropped) => written with
    {
        Recordings = [.. runs.SelectMany(one => RowOrder.Recordings(isOne ? Sorted(one.Rows) : one.Rows, Seconds, dropped)
            .Select(rows => new Recording(one.Label, rows)))],
    };

    /// <summary>Does a step to every run's rows, and tells whether it changed any.</summary>
    private bool ForEachRun(Func<int[], bool> step) => Array.ConvertAll(runs, one => step(one.Rows)).Contains(true);

    private int[] Sorted(int[] rows) => Ascend(rows) ? rows : [.. rows.OrderBy(row => Seconds[row])];

    private double[] TimesOf(int[] rows) => Array.ConvertAll(rows, row => Seconds[row]);

    private bool Ascend(IEnumerable<int> rows)
    {
        double latest = double.NaN;
        return !rows.Any(row => Seconds[row] < (latest = double.MaxNumber(latest, Seconds[row])));
    }

    private void Retime(int[] rows, double[] times)
    {
        for (int place = 0; place < rows.Length; place++)
        {
            Seconds[rows[place]] = times[place];
        }
    }

    private void Note(string? message) => Notes.AddRange(message is null ? [] : [new(TableWarningCodes.Clock, message)]);

    // Loggers often name a recording in its first row only.
    private (string?, int[])[] Runs()
    {
        (IEnumerable<int> rows, string name) = (Enumerable.Range(0, Seconds.Length), "");
        return Run is not { } run ? [(null, [.. rows])]
            : [.. rows.GroupBy(row => name = content.Cells[run]!.Text(row) is { Length: > 0 } text ? text : name)
                .Select(group => ((string?)group.Key, group.ToArray()))];
    }

    private bool ReverseIfNewestFirst(int[] rows)
    {
        bool isReversed = RowOrder.IsNewestFirst(TimesOf(rows));
        Array.Reverse(isReversed ? rows : []);
        return isReversed;
    }

    // A laboratory's rows are often added when its results come, or all at the end.
    private bool SortStrays(int[] rows)
    {
        bool sorts = !Ascend(rows)
            && (Hours is { AreShuffled: true } || (rows.Any(written.HasInput) && Ascend(rows.Where(written.HasInput))));
        (sorts ? Sorted(rows) : rows).CopyTo(rows, 0);
        return sorts;
    }

    private bool Spread()
    {
        // Two analyses of one sample share their time rightly.
        IEnumerable<Column> inputs = Columns.Where(column => column.Role == Role.Input);
        var signals = new Lazy<double[][]>(() => [.. inputs.Select(column => column.TrySamples()).OfType<double[]>()]);
        return ForEachRun(all =>
        {
            int[] rows = Array.FindAll(all, row => double.IsFinite(Seconds[row]));
            bool Moves(int start, int end) => signals.Value.Any(values => CoarseClock.Differ(rows[start..end].Select(row => values[row])));
            double[]? spread = CoarseClock.Spread(TimesOf(rows), Moves, longestTick: double.MaxValue);
            Retime(spread is null ? [] : rows, spread ?? []);
            return spread is not null;
        });
    }
}
