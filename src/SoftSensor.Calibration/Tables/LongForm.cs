using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using SoftSensor.Calibration.Tables.Clocks;
using SoftSensor.Signals;

namespace SoftSensor.Calibration.Tables;

/// <summary>Reads a table with one value to a row, as historians and InfluxDB export it, into one column for each tag.</summary>
internal sealed partial class LongForm
{
    private const RegexOptions Words = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture;

    private readonly DataRows rows;
    private readonly int tag, time, value, unit, quality;
    private readonly Dictionary<string, Series> series = [];
    private readonly List<CalibrationWarning> timeWarnings = [];
    private readonly RowTally untimed = new();
    private readonly QualityColumn? qualities;

    /// <summary>The columns that may name an asset, and each row's text in them.</summary>
    private readonly (int Column, List<string> Labels)[] owners;

    private LongForm(DataRows rows, int tag, int time, int value, IEnumerable<int> owners)
    {
        (this.rows, this.tag, this.time, this.value) = (rows, tag, time, value);
        this.owners = [.. owners.Select(column => (column, new List<string>()))];
        (unit, quality) = (IndexOf(rows, UnitText.NamesUnits), QualityOf(rows));
        qualities = quality < 0 || Options.IgnoreQuality ? null : new(rows.Headings.All[quality].Name, [.. rows.FirstCells(quality)]);
    }

    private string Source => rows.Rules.Source;

    private TableOptions Options => rows.Rules.Options;

    private bool IsInflux => TableLayout.IsInflux(rows.Layout.Names);

    /// <summary>Null if the table is an ordinary one, or if its column of values is asked for by name.</summary>
    public static LongForm? Find(DataRows rows)
    {
        (ColumnKinds kinds, IReadOnlyList<Heading> all) = (rows.Layout.Kinds, rows.Headings.All);
        IReadOnlyList<string> names = rows.Rules.Options.Columns ?? [];
        int[] asked = [.. names.SelectMany(rows.Headings.Matches)];
        int[] columns = [.. Enumerable.Range(0, all.Count).Where(column => all[column].Name.Length > 0)];
        int[] times = Array.FindAll(columns, column => column >= rows.Layout.Headings.Length || kinds.IsTime(column)
            || (kinds.IsNumeric(column) && RowText.NamesTime(all[column].Name)));
        int time = IndexOf(rows, name => name == "_time") is >= 0 and int influx ? influx
            : times.Intersect(asked).Concat(times).FirstOrDefault(-1);
        int[] rest = [.. columns.Where(column => column != time && column < rows.Layout.Headings.Length && !IsBeside(all[column].Name))];
        rest = [.. rest.Except([QualityOf(rows)])];
        int[] numeric = Array.FindAll(rest, kinds.IsNumeric);
        int value = IndexOf(rows, ValueName().IsMatch) is >= 0 and int named ? named
            : IndexOf(rows, ResultName().IsMatch) is >= 0 and int result && kinds.IsNumeric(result) ? result
            : numeric.Except(numeric.Length > 1 ? asked : []).ToArray() is [int only] ? only : -1;
        int[] texts = Array.FindAll(rest, column => column != value && !kinds.IsNumeric(column) && !kinds.IsTime(column));
        bool HasAskedTag(int column) => names.Any(name => rows.Headings.Matches(name) is [] && HasTag(rows, column, name));
        int tag = IndexOf(rows, name => name == TableLayout.InfluxField) is >= 0 and int field ? field
            : texts.Where(HasAskedTag).Concat(texts.Where(column => TagName().IsMatch(all[column].Name)))
                .FirstOrDefault(texts is [int sole] ? sole : -1);
        if (time < 0 || value < 0 || tag < 0 || asked.Contains(value))
        {
            return null;
        }

        // InfluxDB's own tags go into the names of its series, unless one is asked for.
        int[] owners = [.. columns.Intersect(asked).Except([.. times, tag, value]).Take(1)];
        owners = owners is [] && !TableLayout.IsInflux(rows.Layout.Names) ? [.. texts.Except([tag])] : owners;
        var form = new LongForm(rows, tag, time, value, owners);
        bool isNamedSo = ValueName().IsMatch(all[value].Name) && TagName().IsMatch(all[tag].Name) && numeric.All(column => column == value);
        return form.IsInflux || isNamedSo || HasAskedTag(tag) ? form : null;
    }

    /// <summary>Whether the first rows have this tag.</summary>
    public bool HasTag(string name) => HasTag(rows, tag, name);

    public TableContent Read()
    {
        (double[] seconds, bool areDates, bool isLocal) = Collect();
        Series[] all = [.. series.Values];
        (int owner, List<string>? labels) = owners.FirstOrDefault(one => IsAsked(one.Column) || TakeTurns(one.Labels, seconds));
        ILookup<string, Series> namesakes = all.ToLookup(one => one.Parts[0]);
        Heading[] named = [.. all.Select(one => HeadingOf(one, [.. namesakes[one.Parts[0]]]))];
        Heading clock = new(RecordingTable.TimeName, "s") { Aliases = [rows.Headings.All[time].Name] };
        Heading[] asset = labels is null ? [] : [rows.Headings.All[owner] with { IsAside = true }];
        var headings = new Headings(Source, [clock, .. named, .. asset]);
        (int Column, string Name, TextCells Cells, List<int> Rows)[] tags = [.. headings.Kept(Options.Columns)
            .Where(column => all.ElementAtOrDefault(column - 1)?.Cells is not null)
            .Select(column => (column, headings.All[column].Name, all[column - 1].Cells!, all[column - 1].Rows))];
        RepeatedHours? hours = isLocal && !Options.TrustClock ? new() : null;
        var signals = new LongSignals(rows.Rules, tags, seconds, row => labels?[row] ?? "", hours);
        List<CalibrationWarning> warnings = [.. rows.Warnings(), .. timeWarnings, .. signals.Warnings];
        warnings.AddRange(tags.SelectMany(one => one.Cells.Warnings(one.Name)).Where(own => own.Code == TableWarningCodes.StatusText));
        warnings.AddRange(qualities?.Remarks(rows.Headings.All[quality].Name, "value(s)")
            .Select(remark => new CalibrationWarning(TableWarningCodes.StatusText, $"{Source} {remark}")) ?? []);
        warnings.AddRange(
            from alike in namesakes.Select(same => same.Key).GroupBy(name => name, StringComparer.OrdinalIgnoreCase)
            where alike.Count() > 1 && tags.Any(one => alike.Contains(one.Name))
            select new CalibrationWarning(TableWarningCodes.Layout,
                $"{Source} has the tags '{string.Join("' and '", alike)}', which were kept apart. If they are one tag, spell them alike."));
        warnings.AddRange(untimed.Count == 0 ? [] : [new(TableWarningCodes.Layout,
            $"{Source} has {untimed.Count} row(s) with no time, the first on line {untimed.FirstLine}. They were left out.")]);
        warnings.AddRange(labels is null || IsAsked(owner) ? [] : [new(TableWarningCodes.Clock,
            $"{Source} has the same tags for {labels.Distinct().Count()} assets, whose rows were put one after another. "
            + $"Give LogOptions.Run '{rows.Headings.All[owner].Name}' to keep them apart.")]);
        return OnRows(Options.Every) with { Unstepped = Options.Every is null ? null : () => OnRows(null) };

        TableContent OnRows(double? every)
        {
            (double[] times, ColumnCells assets, Func<int, ColumnCells> cellsOf) = signals.OnRows(every);
            var cells = new ColumnCells?[headings.All.Count];
            cells[^1] = labels is null ? null : assets;
            cells[0] = new TimeCells(times) { AreDates = areDates };
            Array.ForEach(tags, one => cells[one.Column] = cellsOf(one.Column));
            int? run = labels is null ? null : cells.Length - 1;
            return new TableContent(Source, headings, cells, times.Length, warnings) { IsJoined = true, RunColumn = run, Hours = hours };
        }
    }

    private static bool HasTag(DataRows rows, int column, string name) =>
        rows.Sample.Exists(row => row[column].Equals(name, StringComparison.OrdinalIgnoreCase));

    private static int IndexOf(DataRows rows, Func<string, bool> isNamedSo) =>
        rows.Headings.All.Select(heading => heading.Name).ToList().FindIndex(name => isNamedSo(name));

    /// <summary>The column of qualities, by its name or else by its cells, or -1.</summary>
    private static int QualityOf(DataRows rows) =>
        IndexOf(rows, name => QualityColumn.KeyOf(name) != QualityKey.None) is >= 0 and int named ? named
        : Enumerable.Range(0, rows.Layout.Headings.Length).FirstOrDefault(
            column => !ValueName().IsMatch(rows.Headings.All[column].Name) && QualityColumn.AreQualities([.. rows.FirstCells(column)]), -1);

    private static bool IsBeside(string name) =>
        UnitText.NamesUnits(name) || QualityColumn.KeyOf(name) != QualityKey.None || Bookkeeping().IsMatch(name);

    // Series of one field are told apart by the measurement and the tags in which they differ.
    private static Heading HeadingOf(Series one, Series[] namesakes)
    {
        string[] differing = [.. one.Parts.Where((part, index) => namesakes.Any(other => other.Parts.ElementAtOrDefault(index) != part))];
        string field = one.Parts[0];
        return new Heading(string.Join(' ', differing.Append(field)), one.Unit)
        {
            Aliases =
                [field, .. one.Parts[1..].SelectMany(part => new[] { $"{part} {field}", $"{part}.{field}", field == "value" ? part : "" })],
        };
    }

    [GeneratedRegex(
        @"^_?(values?|val|wert|messwert|valeur|mesure|valore?|reading|state|((double|float|numeric|tag|var)[ _]?value))$", Words)]
    private static partial Regex ValueName();

    [GeneratedRegex(
        @"^_?((tag|channel|signal|variable|var|sensor|param(eter)?|point|item|metric|series|entity|node|attribute|data ?point|pv|field)"
        + @"[ _]?(name|id|path)?|name|key|topic|measurement|messstelle|kanal|grandeur|señal|segnale)$",
        Words)]
    private static partial Regex TagName();

    [GeneratedRegex(@"^(result|ergebnis|résultat|resultado)$", Words)]
    private static partial Regex ResultName();

    [GeneratedRegex(@"^(id|index|row|table|result|_start|_stop|description|comment|time_ms|millitm)$", Words)]
    private static partial Regex Bookkeeping();

    private bool IsAsked(int column) => Options.Columns?.SelectMany(rows.Headings.Matches).Contains(column) == true;

    // A column that only says where each tag comes from has one text for each.
    private bool TakeTurns(List<string> labels, double[] seconds) =>
        series.Values.Any(one => RowOrder.TakeTurns([.. one.Rows.OrderBy(row => seconds[row]).Select(row => labels[row])]));

    /// <summary>Sorts the rows into their series, and returns their times.</summary>
    private (double[] Seconds, bool AreDates, bool IsLocal) Collect()
    {
        var clock = new RowClock(rows, time);
        var known = new HashSet<string>().GetAlternateLookup<ReadOnlySpan<char>>();
        var lookup = series.GetAlternateLookup<ReadOnlySpan<char>>();
        List<char> key = [];
        for (RowCells row = rows.Row; rows.Read();)
        {
            key.Clear();
            for (int column = tag; column == tag || (IsInflux && column < row.Width); column++)
            {
                bool isOfRow = column == value || column == time || (owners is [var owner] && column == owner.Column);
                key.AddRange(isOfRow ? default : row[column]);
                key.Add('\0');
            }

            ReadOnlySpan<char> name = CollectionsMarshal.AsSpan(key);
            if (!lookup.TryGetValue(name, out Series? one))
            {
                lookup[name] = one = NewSeries(name.ToString().TrimEnd('\0').Split('\0'));
            }

            if (one.Cells is null)
            {
                continue;
            }

            if (CellText.IsMissing(row[time]))
            {
                untimed.Add(row.Line, default);
                continue;
            }

            SignalState state = qualities?.Judge(row[quality]) ?? SignalState.Good;
            if (state != SignalState.Good)
            {
                qualities!.Count(state, row.Line);
            }

            one.Rows.Add(clock.Add(row));
            one.Lines.Add(row.Line);
            one.Cells.Add(state == SignalState.Bad ? default : row[value], state);
            foreach ((int column, List<string> labels) in owners)
            {
                known.Add(row[column]);
                labels.Add(known.TryGetValue(row[column], out string? label) ? label : "");
            }
        }

        timeWarnings.AddRange(clock.Warnings);
        return clock.Finish();
    }

    private Series NewSeries(string[] parts)
    {
        if (series.Count == RawTable.MaxColumns)
        {
            throw new InvalidInputException($"{Source} passes the limit of {RawTable.MaxColumns} tags at line {rows.Row.Line}. Split it.");
        }

        string? own = unit >= 0 ? UnitText.Of(rows.Row[unit].ToString()) : null;
        var one = new Series(parts, own ?? CellUnit.Of([rows.Row[value].ToString()]));

        // InfluxDB's names are known only when all series are.
        bool isWanted = IsInflux || new Headings(Source, [HeadingOf(one, [])]).Kept(Options.Columns).Length > 0;
        one.Cells = isWanted ? new TextCells(rows.Rules, one.Lines, one.Unit, null) : null;
        return one;
    }

    private sealed record Series(string[] Parts, string? Unit)
    {
        public List<int> Rows { get; } = [];

        public List<int> Lines { get; } = [];

        public TextCells? Cells { get; set; }
    }
}
