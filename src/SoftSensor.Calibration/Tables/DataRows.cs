namespace SoftSensor.Calibration.Tables;

/// <summary>Gives a file's rows of data one at a time, without the comments, markers, repeated headers and totals among them.</summary>
internal sealed class DataRows
{
    // The layout is judged on this much of the file, so that memory does not grow with it.
    private const int HeadRows = 1000, HeadCells = 50_000, FewestHeadRows = 30;

    private readonly RawTable raw;
    private readonly bool follows, isRagged, hasNumbersAbove;
    private readonly Queue<RawRow> unread;
    private readonly DoubtfulRows doubtful;
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> leadsAbove;
    private readonly RowTally struck = new(), markers = new(), summaries = new(), shortRows = new();
    private readonly SplitTime? split;
    private readonly int maxCells, minCells;
    private int nextTableLine;
    private RawRow? otherNames;

    /// <param name="raw">The file.</param>
    /// <param name="options">What the user settled.</param>
    /// <param name="follows">Whether the first row is the header, and no row may wait for the next.</param>
    public DataRows(RawTable raw, TableOptions options, bool follows = false)
    {
        (this.raw, this.follows) = (raw, follows);
        List<RawRow> head = ReadHead(options);
        Layout = raw.Names is { } names ? new TableLayout(raw.Source, head, names)
            : new TableLayout(raw.Source, head, follows && head.Count > 0 && options.HeaderRow != 0
                ? options with { HeaderRow = head[0].Line } : options);
        unread = new(head.Where(row => row.Line >= Layout.DataLine));
        Sample = [.. unread.Where(row => (Layout.HashLabelsRows || !RowText.IsComment(row)) && !RowText.IsSummary(row.Lead))];
        DecimalMarks marks = Sample.SelectMany(row => row.Cells)
            .Aggregate(DecimalMarks.None, (seen, cell) => seen | CellReader.MarkOf(NumberText.Read(cell)));
        Rules = new CellRules(raw.Source, options, raw.Separator, marks);
        var own = new Headings(raw.Source, Layout.Headings);
        (split, Qualities) = (SplitTime.Find(own, Asked, Sample), new WideQualities(own, Kinds, Sample, options));
        Heading[] joined = split is null ? [] : [new(split.Name) { IsLiteral = true }];
        Headings = new Headings(raw.Source, [.. Layout.Headings.Select(Completed), .. joined]);
        leadsAbove = Layout.Above.Select(row => row.Lead).ToHashSet().GetAlternateLookup<ReadOnlySpan<char>>();
        doubtful = new DoubtfulRows(Kinds, summaries, markers);
        Layout.Summaries.ForEach(row => summaries.Add(row.Line, row.Lead));

        hasNumbersAbove = Layout.Above.Exists(row => row.Lead is [(>= '0' and <= '9') or '-', ..]);
        isRagged = TableLayout.IsInflux(Layout.Names);
        maxCells = Math.Max(Layout.Names?.Cells.Length ?? 0, Layout.Headings.Length);

        // A last column for remarks, such as LabVIEW's Comment, is not missed.
        minCells = Layout.Headings.Length - (Layout.Headings is [.., var last] && RowText.Describes(last.Name) ? 1 : 0);
    }

    private enum Kind
    {
        Data,
        Skipped,
        Doubtful,
    }

    /// <summary>The current row.</summary>
    public RowCells Row { get; } = new();

    public TableLayout Layout { get; }

    public Headings Headings { get; }

    public CellRules Rules { get; }

    /// <summary>Null for a long table, which judges its values itself.</summary>
    public WideQualities? Qualities { get; set; }

    /// <summary>The first rows of data, to be looked at ahead of their turn.</summary>
    public List<RawRow> Sample { get; }

    /// <summary>Whether the file may go on past the <see cref="Sample"/>.</summary>
    public bool IsOpenEnded { get; private set; } = true;

    private IReadOnlyList<string> Asked => Rules.Options.Columns ?? Rules.Options.Times;

    private ColumnKinds Kinds => Layout.Kinds;

    /// <summary>The unit in a column's cells, as far as the first rows show it.</summary>
    public string? UnitInCells(int column) => CellUnit.Of(Sample.Select(row => row[column]));

    public bool Read()
    {
        if (!MoveToData())
        {
            return false;
        }

        Qualities?.Apply(Row);
        if (split is not null)
        {
            Row.Put(Layout.Headings.Length, split.Join(Row[split.Parts[0]], Row[split.Parts[1]]));
        }

        return true;
    }

    /// <summary>The first cells of a column, as <see cref="Row"/> will have them.</summary>
    public IEnumerable<string> FirstCells(int column) => column == Layout.Headings.Length && split is not null
        ? Sample.Select(row => $"{row[split.Parts[0]]} {row[split.Parts[1]]}")
        : Sample.Select(row => row[column]);

    /// <summary>What was left out or assumed so far.</summary>
    public IEnumerable<CalibrationWarning> Warnings()
    {
        bool mayBeGarbled = raw.GuessedCodePage && Layout.Headings.SelectMany(heading => heading.Name + heading.Unit)
            .Any(letter => !char.IsAscii(letter) && letter is not ('°' or '²' or '³' or 'µ'));
        int laterLine = otherNames?.Line ?? nextTableLine;
        (bool Applies, string Message)[] layout =
        [
            (raw.Remark is not null, $"{raw.Remark}"),
            (struck.Count > 0, $"has {struck.Count} row(s) of numbers that start like a comment: {struck.Rows}. They were left out."),
            (markers.Count == 1, $"{markers.Rows} is not a row of data, and was left out."),
            (markers.Count > 1, $"has rows that are not data, which were left out: {markers.Rows}."),
            (laterLine > 0, $"line {laterLine} starts another table, which was left out. To read it instead, give TableOptions.HeaderRow."),
            (shortRows.Count > 0, $"has {shortRows.Count} row(s) with fewer cells than the header, "
                + $"the first on line {shortRows.FirstLine}. Their last cells count as missing."),
            (mayBeGarbled, "is not Unicode, so it was read as Windows-1252. If names or units look wrong, give TableOptions.Encoding."),
        ];
        (bool Applies, string Message)[] totals =
        [
            (summaries.Count > 0, $"has {summaries.Count} summary row(s), which were left out: {summaries.Rows}."),
            (doubtful.Kept.Count > 0,
                $"{doubtful.Kept.Rows} and other rows with the same label were read as data. If they are summaries, delete them."),
        ];
        return
        [
            .. Layout.Warnings, .. Coded(layout, TableWarningCodes.Layout), .. Coded(totals, TableWarningCodes.SummaryRows),
            .. Coded(Qualities?.Remarks() ?? [], TableWarningCodes.StatusText),
        ];

        IEnumerable<CalibrationWarning> Coded(IEnumerable<(bool Applies, string Message)> notes, string code) =>
            notes.Where(note => note.Applies).Select(note => new CalibrationWarning(code, $"{raw.Source} {note.Message}"));
    }

    private Heading Completed(Heading heading, int column) =>
        heading.Name.Length == 0 && (Kinds.IsTime(column) || Asked.Contains($"{column + 1}"))
            ? heading with { Name = $"{column + 1}" }
            : heading with { IsAside = split?.Parts.Contains(column) == true || Qualities!.Understood.Contains(column) };

    private bool MoveToData()
    {
        while (true)
        {
            if (doubtful.Released.TryDequeue(out RawRow? waiting))
            {
                Row.Load(waiting);
                CheckWidth();
                return true;
            }

            if (nextTableLine > 0 || !ReadRaw())
            {
                if (!doubtful.IsHolding)
                {
                    return false;
                }

                doubtful.SettleLast(IsOpenEnded ? null : Sample);
                continue;
            }

            switch (raw.Names is null ? Judge() : Kind.Data)
            {
                case Kind.Data when !doubtful.IsHolding:
                    CheckWidth();
                    return true;
                case Kind.Data:
                    doubtful.SettleBefore(Row.ToRaw());
                    break;
                case Kind.Doubtful:
                    doubtful.Hold(Row.ToRaw());
                    break;
            }
        }
    }

    private List<RawRow> ReadHead(TableOptions options)
    {
        List<RawRow> head = [];
        for (int cells = 0; follows ? head.Count == 0 : head.Count < FewestHeadRows || (head.Count < HeadRows && cells < HeadCells);)
        {
            if (!(IsOpenEnded = raw.Read(Row)))
            {
                break;
            }

            if (!(Row.Line < options.HeaderRow) && !(follows && Row.Width == 1 && RowText.IsComment(Row[0], 1)))
            {
                head.Add(Row.ToRaw());
                cells += Row.Count;
            }
        }

        return raw.Separator == SeparatorSniffer.Blanks ? [.. head.Select(WithMarkAsName)] : head;

        // A mark that the next row has a column for is that column's name, as in a table that numbers its rows.
        RawRow WithMarkAsName(RawRow row, int index) =>
            row[0] is ['#' or '%', ' ' or '\t', ..] && head.ElementAtOrDefault(index + 1) is { } next
            && !RowText.IsComment(next) && next.Width == row.Width + 1
                ? new RawRow(row.Line, [row[0][..1], row[0][1..].Trim(), .. row.Cells[1..]])
                : row;
    }

    private bool ReadRaw()
    {
        if (!unread.TryDequeue(out RawRow? row))
        {
            return raw.Read(Row);
        }

        Row.Load(row);
        return true;
    }

    private Kind Judge()
    {
        if (otherNames is { } above && HasNumber(0) && HeadsAnotherTable(above))
        {
            return Kind.Skipped;
        }

        ReadOnlySpan<char> lead = Row[Row.LeadColumn];
        if (raw.Separator is null && Row.LeadColumn >= Math.Max(maxCells, Kinds.Width))
        {
            return Skip(markers);
        }

        // Most rows start with a number or a date. Of summaries, only a percentile does.
        if (lead is [] or [>= '0' and <= '9'] or [>= '0' and <= '9', .., not '%'] or ['-', >= '0' and <= '9', ..])
        {
            return hasNumbersAbove && leadsAbove.Contains(lead) && IsRepeat() ? Kind.Skipped
                : !follows && HasSummaryBehind() ? Kind.Doubtful : Kind.Data;
        }

        if (RowText.IsComment(Row[0], Row.Width) && !(Layout.HashLabelsRows && HasNumber(1)))
        {
            return Row.Count >= minCells && HasNumber(1) && !isRagged ? Skip(struck) : Kind.Skipped;
        }

        bool isOutOfPlace = (Kinds.IsNumeric(Row.LeadColumn) && !Kinds.IsNumber(lead, Row.LeadColumn) && !CellText.IsMissing(lead))
            || (Kinds.IsTime(Row.LeadColumn) && !CellText.IsTime(lead) && !CellText.IsMissing(lead));
        if (leadsAbove.Contains(lead) && (IsRepeat() || (Row.LeadColumn == 0 && IsSettingAgain(lead, isOutOfPlace))))
        {
            return Kind.Skipped;
        }

        if (follows || CellText.IsNumber(lead))
        {
            return Kind.Data;
        }

        if (doubtful.MayBeSummary(lead) && !Kinds.IsNumber(lead, Row.LeadColumn))
        {
            return isOutOfPlace ? Skip(summaries) : Kind.Doubtful;
        }

        return maxCells < 2 || HasNumber(0) || CellText.IsMissing(lead) || CellText.IsTime(lead) ? Kind.Data : JudgeWords(isOutOfPlace);
    }

    private Kind JudgeWords(bool isOutOfPlace)
    {
        RawRow row = Row.ToRaw();
        if (!Kinds.HasNumbers || Kinds.HasTime(row) || (Kinds.IsStatuses(row) && row.Cells.Length >= minCells))
        {
            return Kind.Data;
        }

        if (Layout.Names is { } header && Kinds.Numeric.All(column => row[column] == header[column]))
        {
            return Kind.Skipped;
        }

        string[] labels = Kinds.Labels(row);
        if (labels.Distinct().Count() > 1 && labels.Length * 2 > Kinds.Numeric.Length && !Kinds.IsUnits(row) && Layout.Names is { } names)
        {
            // Reading on would put the numbers below under the wrong names.
            if (labels.Count(names.Cells.Contains) * 2 >= labels.Length)
            {
                throw new InvalidInputException(
                    $"{raw.Source} line {row.Line} has other columns than the header on line {names.Line}. Split the file there.");
            }

            if (row.Width != names.Width)
            {
                otherNames ??= row;
                return Kind.Skipped;
            }

            if (labels.Length == Kinds.Numeric.Length)
            {
                nextTableLine = row.Line;
                return Kind.Skipped;
            }
        }

        // A lone name under a column of names is a row whose numbers are missing, unless it is set off as a marker is.
        bool isLone = row.Cells.Length == 1;
        return isOutOfPlace || (isLone && raw.Separator is not null) || (row.Width == 1 && !char.IsLetterOrDigit(row[0][0])) ? Skip(markers)
            : isLone ? Kind.Doubtful : Kind.Data;
    }

    // Words of another width than the header are only a marker if our own columns go on below them.
    private bool HeadsAnotherTable(RawRow words)
    {
        otherNames = null;
        if (Row.Width != words.Width && Row.Count >= minCells && Row.Width <= maxCells)
        {
            markers.Add(words.Line, words.Lead);
            return false;
        }

        nextTableLine = words.Line;
        return true;
    }

    private Kind Skip(RowTally tally)
    {
        tally.Add(Row.Line, Row[Row.LeadColumn]);
        return Kind.Skipped;
    }

    private bool HasNumber(int from)
    {
        for (int column = from; column < Row.Width; column++)
        {
            if (Kinds.IsNumber(Row[column], column))
            {
                return true;
            }
        }

        return false;
    }

    private bool HasSummaryBehind()
    {
        foreach (int column in Kinds.Words)
        {
            if (doubtful.MayBeSummary(Row[column]))
            {
                return CellText.IsNumber(Row[Row.LeadColumn]);
            }
        }

        return false;
    }

    private bool IsRepeat()
    {
        foreach (RawRow above in Layout.Above)
        {
            int same = 0;
            while (same < above.Width && Row[same].SequenceEqual(above[same]))
            {
                same++;
            }

            bool isSame = (same == above.Width && same == Row.Width)
                || (isRagged && above.Cells.AsSpan(0, same).Contains(TableLayout.InfluxField));
            if (isSame && (follows || Kinds.Numbers(above) < Kinds.Numeric.Length))
            {
                return true;
            }
        }

        return false;
    }

    // Each segment of a LabVIEW file repeats the preamble's keys with new values.
    private bool IsSettingAgain(ReadOnlySpan<char> key, bool isOutOfPlace) =>
        !follows && !key.SequenceEqual(Layout.Names?[0]) && (isOutOfPlace || IsUnused(0));

    private bool IsUnused(int column) => Sample is [RawRow first, ..] && first[column].Length == 0;

    private void CheckWidth()
    {
        if (raw.Separator is not { } separator || isRagged)
        {
            return;
        }

        if (Row.Width > maxCells)
        {
            string advice = separator == ',' ? "Put text with commas, and decimal commas, in quotes." : "Check for a stray separator.";
            string others = Layout.Names is { } names ? $"the header on line {names.Line} has" : "the first rows have";
            throw new InvalidInputException($"{raw.Source} line {Row.Line} has {Row.Width} cells, but {others} {maxCells}. {advice}");
        }

        if (Row.Count < minCells)
        {
            shortRows.Add(Row.Line, default);
        }
    }
}
