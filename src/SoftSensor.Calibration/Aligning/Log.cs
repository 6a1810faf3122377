using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Aligning;

/// <summary>What a column is to a log.</summary>
internal enum Role
{
    Input,
    Output,

    /// <summary>Such as a condition or a remark, whose empty cells mean nothing.</summary>
    Other,
}

/// <summary>One of a log's columns of values.</summary>
/// <param name="Heading">Its names.</param>
/// <param name="Cells">Its samples.</param>
/// <param name="Role">What it is to the log.</param>
/// <param name="IsSignal">Whether it comes from a long table or a recording, which hold nothing but samples.</param>
internal sealed record Column(Heading Heading, ColumnCells Cells, Role Role, bool IsSignal)
{
    public string Name => Heading.IsLiteral ? Heading.Name : UnitText.Split(Heading.Name).Name;

    /// <summary>Null if it holds anything but numbers. That is for the one who asks for them to refuse.</summary>
    public double[]? TrySamples() => Try(Cells.Samples);

    /// <inheritdoc cref="TrySamples"/>
    public double[]? TryNumbers() => Try(Cells.Numbers);

    private double[]? Try(Func<string, double[]> read)
    {
        try
        {
            return read(Name);
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }
}

/// <summary>Columns on rows whose times are settled.</summary>
/// <param name="Source">What to call it in a message.</param>
/// <param name="Seconds">Each row's time.</param>
/// <param name="Recordings">The rows of each recording, in the order of time.</param>
/// <param name="Columns">Its columns of values.</param>
internal sealed record Log(string Source, double[] Seconds, Recording[] Recordings, Column[] Columns)
{
    /// <summary>The place of the last of some rows that is no later than a time, or -1.</summary>
    public int PlaceAt(int[] rows, double time)
    {
        (int low, int high) = (0, rows.Length);
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = Seconds[rows[middle]] <= time ? (middle + 1, high) : (low, middle);
        }

        return low - 1;
    }

    public bool HasInput(int row)
    {
        foreach (Column column in Columns)
        {
            if (column.Role == Role.Input && !column.Cells.IsBlank(row))
            {
                return true;
            }
        }

        return false;
    }

    public Log Earlier(double seconds) => seconds == 0 ? this : this with { Seconds = Array.ConvertAll(Seconds, time => time - seconds) };

    /// <summary>Only some rows, of a log whose recordings follow each other.</summary>
    public Log Where(Func<int, bool> isKept)
    {
        (int[] kept, int next) = ([.. Enumerable.Range(0, Seconds.Length).Where(isKept)], 0);
        return new(
            Source,
            Array.ConvertAll(kept, row => Seconds[row]),
            [.. Recordings.Select(one => one with { Rows = [.. one.Rows.Where(isKept).Select(_ => next++)] }).Where(one => one.Rows is not [])],
            Array.ConvertAll(Columns, column => column with { Cells = new PlacedCells((column.Cells, kept)) }));
    }

    /// <summary>A log whose recordings follow each other, as a table.</summary>
    /// <param name="time">What to call its times.</param>
    /// <param name="run">What to call its recordings' names, if they have any.</param>
    /// <param name="unread">The files' other columns, for a message to suggest.</param>
    public TableContent ToContent(Heading time, Heading? run, IEnumerable<Heading> unread)
    {
        ColumnCells Named(Recording one) => SignalCells.Constant(one.Run!, Seconds[one.Rows[0]..(one.Rows[^1] + 1)]);
        (Heading Heading, ColumnCells? Cells)[] all =
        [
            (time, new TimeCells(Seconds)),
            .. run is null ? [] : new[] { (run, (ColumnCells?)new StackedCells(Array.ConvertAll(Recordings, Named))) },
            .. Columns.Select(column => (column.Heading, (ColumnCells?)column.Cells)),
            .. unread.Select(heading => (heading, (ColumnCells?)null)),
        ];
        return new(Source, new(Source, [.. all.Select(one => one.Heading)]), [.. all.Select(one => one.Cells)], Seconds.Length, [])
        {
            IsJoined = true,
        };
    }
}

/// <summary>Some rows in the order of time, and the value of the run's column in them, if there is one.</summary>
internal sealed record Recording(string? Run, int[] Rows);
