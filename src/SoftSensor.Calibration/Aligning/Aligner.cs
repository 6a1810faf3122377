using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Tables.Clocks;

namespace SoftSensor.Calibration.Aligning;

/// <summary>The steps of an alignment: settle each clock, move what is late, lay all on one set of rows, and fill the gaps.</summary>
internal sealed class Aligner
{
    private readonly LogOptions options;
    private readonly List<CalibrationWarning> notes = [];
    private readonly Delays delays;

    public Aligner(IReadOnlyList<Table> tables, LogOptions given)
    {
        options = given.Completed();
        TableContent[] contents =
            [.. tables.Select(table => options.Every is null ? table.Content : table.Content.Unstepped?.Invoke() ?? table.Content)];
        contents = Array.ConvertAll(contents, file => RareColumns.SetAside(file, tables.Max(table => table.RowCount), options, notes));
        Timeline[][] files = [.. contents.Select((content, at) => Channels.Of(content, TimeNames(contents, at), options))];
        delays = new Delays(contents, options);
        if (Array.FindIndex(files, file => file is []) is >= 0 and int untimed)
        {
            string others = string.Join(", ", contents[untimed].Headings.All.Select(heading => heading.Name));
            Require.That(
                tables.Count == 1 && options.Delay.Count == 0 && options.Every is null,
                options.Time is [] ? $"Name the column of times in {tables[untimed].Source} with LogOptions.Time."
                : $"{tables[untimed].Source} has no column '{string.Join("' or '", options.Time)}'. "
                    + $"Give LogOptions.Time for each file. Its columns are: {others}.");
            return;
        }

        // A laboratory's few samples do not show that the clocks went back.
        Timeline[] all = [.. files.SelectMany(file => file)];
        RepeatedHours? shown = all.Select(one => one.Hours).FirstOrDefault(hours => hours is { Any: true });
        Array.ForEach(Array.FindAll(all, one => one.Hours is { Any: false }), one => one.Unfold(shown));
        notes.AddRange(all.SelectMany(one => one.Notes).Distinct());
        bool keepsRows = all is [var only] && only.Columns.All(column => delays.Of(column) == 0) && IsNamedAlone(contents[0], only.Time)
            && (options.Every is null || contents[0].IsRecording);
        TableContent content =
            keepsRows ? InPlace(contents[0], all[0]) : Merged(contents, files, isOneFile: all.Length == 1 && options.Every is null);
        content = content with { Warnings = [.. contents.SelectMany(one => one.Warnings), .. notes], Hours = shown ?? all[0].Hours };
        Result = new Table(content) { IgnoresUnits = tables[0].IgnoresUnits };
        HasChanged |= notes.Exists(note => note.Code != TableWarningCodes.TimeAssumed);
    }

    /// <summary>Null if the table has no times.</summary>
    public Table? Result { get; }

    /// <summary>Whether the rows would read otherwise as they stand, or there is something to say of them.</summary>
    public bool HasChanged { get; private set; }

    /// <summary>As many names as files go with them in order. Otherwise each file has those that it has.</summary>
    private IReadOnlyList<string> TimeNames(TableContent[] contents, int file) =>
        contents.Length > 1 && contents.Length == options.Time.Count && contents[file].Headings.Matches(options.Time[file]) is [_, ..]
            ? [options.Time[file]]
            : options.Time;

    /// <summary>Whether the name by which the times will be asked for finds no other column.</summary>
    private bool IsNamedAlone(TableContent content, int time) =>
        options.Time is [] || Array.TrueForAll(content.Headings.Matches(options.Time[0]), column => column == time);

    private (Column[] Columns, LogRecipe Recipe) Filled(Log log, LogOptions how)
    {
        var gaps = new Gaps(how is { Inputs: null, Outputs: [], Every: null } ? RareColumns.AsOutputs(log) : log, how);
        notes.AddRange(gaps.Notes);
        HasChanged |= gaps.Columns.Any(column => column.Cells is FilledCells);
        return (gaps.Columns, new LogRecipe([.. options.Time.Skip(1)], options.Between, gaps.Found) { Delays = delays.OfColumns });
    }

    private Heading TimeHeading(Heading own) => own with { Aliases = [.. own.Aliases, .. options.Time] };

    private TableContent InPlace(TableContent content, Timeline timeline)
    {
        // A recorder's channels hold their values, as they do on the bus that it listens to.
        Log log = timeline.ToLog(isOne: false, []);
        (Column[] filled, LogRecipe recipe) =
            Filled(log, content.IsRecording ? options with { Between = options.Between ?? Between.None } : options);
        Dictionary<ColumnCells, ColumnCells> replaced = log.Columns.Zip(filled).DistinctBy(pair => pair.First.Cells)
            .ToDictionary(pair => pair.First.Cells, pair => pair.Second.Cells);
        ColumnCells?[] cells = Array.ConvertAll(content.Cells, own => own is null ? null : replaced.GetValueOrDefault(own, own));
        cells[timeline.Time] = new TimeCells(timeline.Seconds, cells[timeline.Time]);
        if (timeline is { Run: { } run, Order: not null })
        {
            // The row that names a recording may no longer be read first.
            (ColumnCells names, int named) = (cells[run]!, -1);
            cells[run] = new PlacedCells((names, [.. log.Seconds.Select((_, row) => named = names.Text(row) is "" ? named : row)]));
        }

        HasChanged |= timeline.Order is not null;
        bool isNamed = options.Time is [] || content.Headings.Matches(options.Time[0]) is [_, ..];
        return content with
        {
            Headings = isNamed ? content.Headings
                : new(content.Source, [.. content.Headings.All.Select((own, at) => at == timeline.Time ? TimeHeading(own) : own)]),
            Cells = cells,
            Order = timeline.Order,
            Alignment = recipe,
        };
    }

    private TableContent Merged(TableContent[] contents, Timeline[][] files, bool isOneFile)
    {
        Log[][] logs = [.. files.Zip(contents, (file, content) => Array.ConvertAll(file, timeline => Timed(timeline, content, isOneFile)))];
        CalibrationWarning[] doubts = [.. logs.Length > 1 ? ClockCheck.OfSpans([.. logs.Select(file => file[0])], notes) : []];
        string source = contents is [var only] ? only.Source : string.Join(" + ", contents.Select(one => Path.GetFileName(one.Source)));
        (Log Log, TableContent File)[] pieces = [.. logs.Zip(contents).SelectMany(file =>
            file.First.SelectMany(log => delays.Split(log, keepsRows: isOneFile)).Select(log => (log, file.Second)))];
        Log[] parts = Array.ConvertAll(pieces, piece => piece.Log);
        var merge = new Merge(source, options.Every is { } step ? [.. parts, Merge.Grid(parts, step)] : parts, isOneFile);
        (Column[] columns, LogRecipe recipe) = Filled(merge.Log, options);
        List<Heading> inFiles = [.. contents.SelectMany(content => content.Headings.All)];
        Log joined = merge.Log with { Columns = [.. columns.OrderBy(column => inFiles.IndexOf(column.Heading))] };
        notes.AddRange(doubts is [] && logs.Length > 1 ? logs.SelectMany(file => ClockCheck.OfValues(joined, file[0])) : doubts);
        HasChanged = true;

        Heading? run = files.Zip(contents, (file, content) => file[0].Run is { } at ? content.Headings.All[at] : null)
            .FirstOrDefault(heading => heading is not null);
        IEnumerable<Heading> unread = contents.SelectMany(content => content.Headings.All.Where((_, at) => content.Cells[at] is null));
        Heading time = TimeHeading(new(options.Time is [var name, ..] ? name : contents[0].Headings.All[0].Name) { IsLiteral = true });
        joined = options.Every is null ? joined : joined.Where(row => merge.Places[^1][row] >= 0);
        TableContent table = joined.ToContent(time, run, unread) with
        {
            Alignment = recipe,
            Origin = Origins(pieces, merge.Places),
            WrittenTime = files[0][0].WrittenTime(),
        };
        int LineOf(int row) => contents[0].Lines![merge.Places.First(places => places[row] >= 0)[row]];
        return !isOneFile || contents[0].Lines is null ? table
            : table with { Places = merge.Places[0], Lines = [.. Enumerable.Range(0, table.RowCount).Select(LineOf)] };
    }

    private static Func<Heading, int, (string, int)?> Origins((Log Log, TableContent File)[] pieces, int[][] places) => (column, row) =>
        pieces.Zip(places)
            .Where(part => part.Second[row] >= 0 && part.First.Log.Columns.Any(own => own.Heading.Name == column.Name))
            .Select(part => part.First.File is { Lines: { } lines } file ? (file.Source, lines[part.Second[row]]) : ((string, int)?)null)
            .FirstOrDefault();

    private Log Timed(Timeline timeline, TableContent content, bool isOneFile)
    {
        List<int> dropped = [];
        Log log = timeline.ToLog(isOne: !isOneFile, dropped);
        Require.That(
            log.Recordings.Length > 0,
            $"{content.Source} has no row with a time in '{content.Headings.All[timeline.Time].Name}'. Check LogOptions.Time.");
        int[] lost = [.. dropped.Where(row => Array.Exists(log.Columns, column => !column.Cells.IsBlank(row)))];
        notes.AddRange(lost is [] ? [] : [new(TableWarningCodes.Clock,
            $"{content.Source} has {lost.Length} row(s) whose time is missing or goes back, the first on line "
            + $"{content.Lines?[lost.Min()]}. They were left out.")]);
        return log.Earlier(delays.Of(content));
    }
}
