using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using SoftSensor.Calibration.Recordings;
using SoftSensor.Signals;

namespace SoftSensor.Calibration.Tables;

/// <summary>Reads a table with one value to a row, as historians and InfluxDB export it, into one column for each tag.</summary>
internal sealed partial class LongForm
{
    private const RegexOptions Words = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture;

    private readonly DataRows rows;
    private readonly int tag, time, value, unit, quality;
    private readonly Dictionary<string, Series> series = [];
    private readonly RowTally badRows = new(), untimed = new();

    private LongForm(DataRows rows, int tag, int time, int value)
    {
        (this.rows, this.tag, this.time, this.value) = (rows, tag, time, value);
        (unit, quality) = (IndexOf(rows, UnitText.NamesUnits), IndexOf(rows, name => QualityColumn.KeyOf(name) != QualityKey.None));
    }

    private string Source => rows.Rules.Source;

    private TableOptions Options => rows.Rules.Options;

    private bool IsInflux => TableLayout.IsInflux(rows.Layout.Names);

    /// <summary>Null if the table is an ordinary one, or if its column of values is asked for by name.</summary>
    public static LongForm? Find(DataRows rows)
    {
        (ColumnKinds kinds, IReadOnlyList<Heading> all) = (rows.Layout.Kinds, rows.Headings.All);
        int[] columns = [.. Enumerable.Range(0, all.Count).Where(column => all[column].Name.Length > 0)];
        int time = IndexOf(rows, name => name == "_time") is >= 0 and int influx ? influx
            : columns.Where(column => kinds.IsTime(column) || (kinds.IsNumeric(column) && RowText.NamesTime(all[column].Name)))
                .FirstOrDefault(-1);
        int[] rest = [.. columns.Where(column => column != time && !IsBeside(all[column].Name))];
        int[] numeric = Array.FindAll(rest, kinds.IsNumeric);
        int value = IndexOf(rows, ValueName().IsMatch) is >= 0 and int named ? named : numeric is [int only] ? only : -1;
        int[] texts = Array.FindAll(rest, column => column != value && !kinds.IsNumeric(column) && !kinds.IsTime(column));
        int tag = IndexOf(rows, name => name == TableLayout.InfluxField) is >= 0 and int field ? field
            : texts.Where(column => TagName().IsMatch(all[column].Name)).FirstOrDefault(texts is [int sole] ? sole : -1);
        IReadOnlyList<string> asked = rows.Rules.Options.Columns ?? [];
        if (time < 0 || value < 0 || tag < 0 || asked.Any(name => rows.Headings.Matches(name).Contains(value)))
        {
            return null;
        }

        var form = new LongForm(rows, tag, time, value);
        bool isNamedSo = ValueName().IsMatch(all[value].Name) && TagName().IsMatch(all[tag].Name) && numeric.All(column => column == value);
        return form.IsInflux || isNamedSo || asked.Any(name => rows.Headings.Matches(name).Length == 0 && form.HasTag(name)) ? form : null;
    }

    /// <summary>Whether the first rows have this tag.</summary>
    public bool HasTag(string name) => rows.Sample.Exists(row => row[tag].Equals(name, StringComparison.OrdinalIgnoreCase));

    public TableContent Read()
    {
        Func<double, string>? spell = Collect();
        Series[] all = [.. series.Values];
        ILookup<string, Series> namesakes = all.ToLookup(one => one.Parts[0]);
        Heading[] named = [.. all.Select(one => HeadingOf(one, [.. namesakes[one.Parts[0]]]))];
        var headings = new Headings(Source, [new(RecordingTable.TimeName, "s") { Aliases = [rows.Headings.All[time].Name] }, .. named]);
        Dictionary<int, Signal> signals = headings.Kept(Options.Columns).Where(column => column > 0 && all[column - 1].Cells is not null)
            .ToDictionary(column => column, column => all[column - 1].ToSignal(headings.All[column].Name));
        double[] times = SignalJoin.RowTimes(signals.Values, Options.Every, Source);
        var cells = new ColumnCells?[headings.All.Count];
        cells[0] = new NumberCells(times, spell);
        List<CalibrationWarning> warnings = [.. rows.Warnings()];
        foreach ((int column, Signal signal) in signals)
        {
            cells[column] = new SignalCells(Source, signal, times) { Refusal = all[column - 1].Refusal };
            warnings.AddRange(
                all[column - 1].Cells!.Warnings(headings.All[column].Name).Where(own => own.Code == TableWarningCodes.StatusText));
        }

        warnings.AddRange(badRows.Count == 0 ? [] : [new(TableWarningCodes.StatusText,
            $"{Source} has {badRows.Count} value(s) of bad quality, the first on line {badRows.FirstLine}. They count as missing.")]);
        warnings.AddRange(untimed.Count == 0 ? [] : [new(TableWarningCodes.Layout,
            $"{Source} has {untimed.Count} row(s) with no time, the first on line {untimed.FirstLine}. They were left out.")]);
        return new TableContent(Source, headings, cells, times.Length, warnings) { IsJoined = true };
    }

    private static int IndexOf(DataRows rows, Func<string, bool> isNamedSo) =>
        rows.Headings.All.Select(heading => heading.Name).ToList().FindIndex(name => isNamedSo(name));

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

    [GeneratedRegex(@"^_?(values?|val|wert|messwert|valeur|valor|reading|state|((double|float|numeric|tag|var)[ _]?value))$", Words)]
    private static partial Regex ValueName();

    [GeneratedRegex(
        @"^_?((tag|channel|signal|variable|var|sensor|param(eter)?|point|item|metric|series|entity|node|attribute|data ?point|pv|field)"
        + @"[ _]?(name|id|path)?|name|key|topic|measurement|messstelle|kanal)$",
        Words)]
    private static partial Regex TagName();

    [GeneratedRegex(@"^(id|index|row|table|result|_start|_stop|description|comment|time_ms|millitm)$", Words)]
    private static partial Regex Bookkeeping();

    /// <summary>Sorts the rows into their series, and returns how to spell a time if the file has dates.</summary>
    private Func<double, string>? Collect()
    {
        var clock = new RowClock(rows, time);
        var lookup = series.GetAlternateLookup<ReadOnlySpan<char>>();
        QualityColumn? qualities = quality < 0 ? null : new(rows.Headings.All[quality].Name, [.. rows.Sample.Select(row => row[quality])]);
        List<char> key = [];
        for (RowCells row = rows.Row; rows.Read();)
        {
            key.Clear();
            for (int column = tag; column == tag || (IsInflux && column < row.Width); column++)
            {
                key.AddRange(column == value || column == time ? default : row[column]);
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

            bool isBad = qualities?.Judge(row[quality]) == SignalState.Bad;
            if (isBad)
            {
                badRows.Add(row.Line, default);
            }

            one.Rows.Add(clock.Add(row));
            one.Lines.Add(row.Line);
            one.Cells.Add(isBad ? default : row[value]);
        }

        (double[] seconds, Func<double, string>? spell) = clock.Finish();
        foreach (Series one in series.Values)
        {
            one.Seconds = seconds;
        }

        return spell;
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

        /// <summary>The times of all rows.</summary>
        public double[] Seconds { get; set; } = [];

        public string? Refusal { get; private set; }

        public Signal ToSignal(string name)
        {
            double[] times = [.. Rows.Select(row => Seconds[row])];
            try
            {
                return SignalJoin.InOrder(new Signal(times, Cells!.Numbers(name)));
            }
            catch (InvalidInputException refusal)
            {
                // Words are kept as they are. They are wrong only for one who asks for numbers.
                Refusal = refusal.Message;
                return SignalJoin.InOrder(new Signal(times, [.. Enumerable.Range(0, times.Length)], sample => Cells!.Level((int)sample)));
            }
        }
    }
}
