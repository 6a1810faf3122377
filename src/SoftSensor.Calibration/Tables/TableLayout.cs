using System.Globalization;

namespace SoftSensor.Calibration.Tables;

/// <summary>Finds, in a file's first rows, the header and the start of the data among titles, preambles and earlier tables.</summary>
internal sealed class TableLayout
{
    public const string InfluxField = "_field";

    // Fewer rows of numbers than this above the header are a preamble's settings, and not worth a warning.
    private const int RowsOfATable = 5;
    private const int MaxHeaderRows = 12;

    private readonly string source;
    private readonly List<RawRow> rows;

    /// <summary>The layout of a file that keeps its names apart from its rows.</summary>
    public TableLayout(string source, List<RawRow> head, string[] names)
    {
        Require.That(head.Count > 0, $"{source} has no rows.");
        (this.source, rows, Kinds, Above, HashLabelsRows) = (source, head, new ColumnKinds(head), [], true);
        (Names, Headings) = (new RawRow(0, names), Array.ConvertAll(names, Heading.OfPath));
    }

    public TableLayout(string source, List<RawRow> head, TableOptions options)
    {
        (this.source, rows) = (source, head.FindAll(row => !RowText.IsComment(row) || row.Line == options.HeaderRow));

        // Where every row of numbers starts with a hash, the hash belongs to a label such as #12.
        if (rows.Count > 0 && !rows.Any(row => row.Cells.Any(cell => CellText.IsNumber(cell))))
        {
            int first = rows[0].Line;
            rows = head.FindAll(row => !RowText.IsComment(row) || row.Line == first || (row.Line > first && HasNumbers(row)));
            HashLabelsRows = true;
        }

        if (rows.Count == 0 || (options.HeaderRow > 0 && rows[0].Line != options.HeaderRow))
        {
            throw new InvalidInputException(options.HeaderRow > 0
                ? $"{source} has nothing on line {options.HeaderRow}. Check TableOptions.HeaderRow."
                : $"{source} is empty. It needs a row of column names, then rows of numbers.");
        }

        Kinds = new ColumnKinds(rows.Count > 1 && options.HeaderRow > 0 ? rows[1..] : rows);
        int found = options.HeaderRow switch { null => FindHeader(), 0 => -1, _ => 0 };
        if (found >= 0)
        {
            ReadHeader(found, isGiven: options.HeaderRow is not null);
        }
        else
        {
            ReadWithoutNames(head, options);
        }

        Above = head.FindAll(row => row.Line < DataLine);
    }

    public ColumnKinds Kinds { get; }

    /// <summary>The row of names, or null if there is none.</summary>
    public RawRow? Names { get; private set; }

    public Heading[] Headings { get; private set; } = [];

    /// <summary>The line from which on rows are data.</summary>
    public int DataLine { get; private set; }

    /// <summary>The rows before that, which logs that were joined end to end repeat.</summary>
    public List<RawRow> Above { get; }

    public bool HashLabelsRows { get; }

    /// <summary>The summary rows above the data.</summary>
    public List<RawRow> Summaries { get; } = [];

    public List<CalibrationWarning> Warnings { get; } = [];

    /// <summary>Whether the names are InfluxDB's, which writes a header for each series, with as many columns as that has tags.</summary>
    public static bool IsInflux(RawRow? names) => names?.Cells.Contains(InfluxField) == true;

    private static bool HasNumbers(RawRow row) => row.Cells.Skip(1).Any(cell => CellText.IsNumber(cell));

    private static RawRow WithoutHash(RawRow row) => !RowText.IsComment(row) ? row
        : new RawRow(row.Line, row[0].TrimStart('#', '/', '%').Trim() is { Length: > 0 } name ? [name, .. row.Cells[1..]] : row.Cells[1..]);

    // Each row of names starts a table. The one that is meant has the most rows of data before other names come.
    private int FindHeader()
    {
        int[] labels = [.. rows.Select(row => Kinds.HasTime(row) ? 0 : Kinds.Labels(row).Length)];
        int most = labels.Max();
        if (!Kinds.HasNumbers || most * 2 < Kinds.Numeric.Length)
        {
            return Kinds.HasNumbers || most == 0 ? -1 : Array.IndexOf(labels, most);
        }

        (int best, int bestCount, int current, int count) = (-1, -1, -1, 0);
        HashSet<string> seen = [];
        foreach ((int index, RawRow row) in rows.Index())
        {
            bool isFull = labels[index] == most || (labels[index] * 2 >= Math.Max(most, 3) && Kinds.Numbers(row) == 0);
            if (isFull && seen.Add(string.Join('\n', row.Cells)) && (current < 0 || (StartsTable(row, count) && !IsInflux(rows[current]))))
            {
                (current, count) = (index, 0);
            }
            else if (Kinds.IsData(row))
            {
                count++;
            }

            (best, bestCount) = current >= 0 && count > bestCount ? (current, count) : (best, bestCount);
        }

        // Words below most of the numbers are a remark under a table that has no names.
        return rows.Take(best).Count(Kinds.IsData) > Math.Max(bestCount, 1) && bestCount < 2 ? -1 : best;
    }

    private bool StartsTable(RawRow row, int rowsOfData) => !Kinds.IsStatuses(row) && !Kinds.IsUnits(row)
        && (rowsOfData == 0 || (!RowText.IsSummary(row.Lead) && Kinds.Labels(row).Distinct().Count() > 1));

    private void ReadHeader(int found, bool isGiven)
    {
        int first = found, end = found + 1;
        while (first > 0 && found - first < MaxHeaderRows && rows[first - 1].Line == rows[first].Line - 1 && !Kinds.IsData(rows[first - 1]))
        {
            first--;
        }

        bool startsWithTime = Kinds.IsTime(0) || (Kinds.IsNumeric(0) && RowText.NamesTime(rows[found][0]));
        while (Kinds.HasNumbers && end < rows.Count && end - found < MaxHeaderRows && BelongsToHeader(rows[end], startsWithTime))
        {
            end++;
        }

        end += !Kinds.HasNumbers && end < rows.Count && Kinds.IsUnits(rows[end]) ? 1 : 0;
        List<RawRow> summaries = rows[(found + 1)..end].FindAll(row => Kinds.Numbers(row) > 0 && !Kinds.IsUnits(row));
        if (summaries.Count > 0 && !startsWithTime && AreData(summaries, rows[end..]))
        {
            (end, summaries) = (rows.IndexOf(summaries[0]), []);
        }

        List<RawRow> header = [.. rows[first..end].Except(summaries).Where(row => row == rows[found] || !RowText.IsRule(row))];
        RawRow names = isGiven || Kinds.Numbers(rows[found]) > 0 ? rows[found] : ChooseNames(header, rows[found]);
        RawRow? units = Kinds.UnitsAmong(header.Where(row => row.Line > names.Line))
            ?? rows[..found].FindLast(row => UnitText.NamesUnits(row[0]) && row != names && row.Width > Math.Min(2, Kinds.Numeric[^1]))
            ?? header.Find(row => row.Line == names.Line - 1 && Kinds.Labels(row) is [_, _, ..] all && all.All(UnitText.LooksLikeUnit));
        header.RemoveAll(row => row == names || row == units || row.Width > Math.Max(names.Cells.Length, Kinds.Width)
            || (row.Line > names.Line && HeaderRows.IsLone(row) && row.Width == 1));
        (Names, DataLine) = (WithoutHash(names), rows[end - 1].Line + 1);
        Headings = HeaderRows.Combine(Names, header, units);
        Summaries.AddRange(
            [.. rows[..first].Where(row => RowText.IsSummary(row.Lead) && IsWhole(row) && row[0] != "Samples"), .. summaries]);
        if (rows[..first].FindAll(row => IsWhole(row) && !RowText.IsSummary(row.Lead)) is { Count: >= RowsOfATable } earlier)
        {
            Warnings.Add(
                new(TableWarningCodes.Layout, $"{source} has {earlier.Count} rows of numbers above the header on line {names.Line}, "
                + $"from line {earlier[0].Line}. They were left out. To use another header, give TableOptions.HeaderRow."));
        }
    }

    private bool IsWhole(RawRow row) => Kinds.Numbers(row) * 2 > Kinds.Numeric.Length;

    private bool AreData(List<RawRow> summaries, List<RawRow> below) => !Kinds.IsNumeric(0)
        && (RowText.AreOperatingPoints(summaries, below, Kinds)
            || summaries.DistinctBy(row => row.Lead).Count() < summaries.Count
            || below.SkipLast(MaxHeaderRows).Any(row => row.Lead == summaries[0].Lead));

    private bool BelongsToHeader(RawRow row, bool startsWithTime)
    {
        if (Kinds.IsUnits(row) || RowText.IsRule(row) || (Kinds.Numbers(row) > 0 && RowText.IsSummary(row.Lead)))
        {
            return true;
        }

        // A word where the time should be heads a row of settings, such as gains or sampling rates.
        bool hasKey = CellText.IsLabel(row[0]) && !CellText.IsTime(row[0]) && !Kinds.IsNumber(row[0], 0);
        return (hasKey && startsWithTime && !CellText.IsStatus(row[0]))
            || (!Kinds.HasTime(row) && Kinds.Numbers(row) == 0 && !Kinds.IsStatuses(row)
                && (Kinds.Labels(row).Length > 0 || (hasKey && row.Cells.Length == 1 && !char.IsLetterOrDigit(row[0][0]))));
    }

    // Of several rows of words above the units, the names are the one that names the time, or else tells the most columns apart.
    private RawRow ChooseNames(List<RawRow> header, RawRow found)
    {
        int widest = Math.Max(rows[^1].Cells.Length, Kinds.Width), time = Kinds.Times.FirstOrDefault();
        int unitsLine = Kinds.UnitsAmong(header.Where(row => row.Line > found.Line))?.Line ?? int.MaxValue;
        return header
            .Where(row => row == found || (row.Line < unitsLine && Kinds.Labels(row).Length > 0))
            .MaxBy(row => (
                row.Width <= widest + 1 && !(RowText.Describes(row[0]) && Kinds.IsTime(0)) && !Kinds.Labels(row).All(RowText.IsStorage),
                RowText.NamesTime(row[time]) && Kinds.Labels(row).Distinct().Count() == Kinds.Numeric.Length,
                row == found || !Kinds.IsUnits(row),
                Kinds.Labels(row).Distinct().Count() + Kinds.Times.Count(column => row[column].Length > 0),
                Kinds.Labels(row).Length,
                row.Line))!;
    }

    private void ReadWithoutNames(List<RawRow> head, TableOptions options)
    {
        int first = Math.Max(0, rows.FindIndex(row => row.Width > Kinds.Numeric.LastOrDefault() || Kinds.HasTime(row)));
        first = options.HeaderRow == 0 ? Math.Max(0, rows.FindIndex(Kinds.IsData)) : first;

        // NumPy and gnuplot write the header as a comment.
        RawRow? comment = head.TakeWhile(RowText.IsComment).Select(WithoutHash).LastOrDefault();
        if (options.HeaderRow is null && comment?.Width == rows[first].Width && Kinds.Labels(rows[first]).Length == 0)
        {
            (Names, Headings, DataLine) = (comment, HeaderRows.Combine(comment, [], null), rows[first].Line);
        }
        else if (options.HeaderRow is null && AreNames(rows[first], rows[(first + 1)..], options.Columns))
        {
            ReadHeader(first, isGiven: true);
        }
        else
        {
            int width = Math.Max(Kinds.Width, rows[first].Width);
            Headings = [.. Enumerable.Range(1, width).Select(number => new Heading(number.ToString(CultureInfo.InvariantCulture)))];
            DataLine = rows[first].Line;
            Warnings.AddRange(options.HeaderRow == 0 ? [] : [new(TableWarningCodes.Layout, $"{source} has no row of names, so its "
                + $"columns are numbered from 1. If line {DataLine} holds the names, give TableOptions.HeaderRow {DataLine}.")]);
        }
    }

    // Columns may be named by numbers, such as wavelengths. Those rise along the row, and are unlike the values below them.
    private bool AreNames(RawRow row, List<RawRow> below, IReadOnlyList<string>? asked)
    {
        if (Kinds.HasTime(row))
        {
            return false;
        }

        bool isAskedFor = asked?.Any(name => row.Cells.Contains(name, StringComparer.OrdinalIgnoreCase)
            && !(int.TryParse(name, CultureInfo.InvariantCulture, out int number) && number >= 1 && number <= row.Width)) == true;
        if (isAskedFor || Kinds.Labels(row).Length > 0 || Kinds.Times.Any(column => CellText.IsLabel(row[column])))
        {
            return true;
        }

        double[] names = [.. Kinds.Numeric.Select(column => CellText.Parse(row[column], '.') ?? double.NaN)];
        return names.Length > 2 && below.Count > 1 && names.Zip(names.Skip(1)).All(pair => pair.First < pair.Second)
            && (names.Index().All(name => name.Item - name.Index == names[0] && names[0] is 0 or 1)
                || Kinds.Numeric.Zip(names).Count(pair => IsApart(pair.First, pair.Second)) * 2 > names.Length);

        bool IsApart(int column, double name)
        {
            double[] values = [.. below.Select(data => CellText.Parse(data[column], '.')).OfType<double>().DefaultIfEmpty(name)];
            return Math.Abs(name - values.Average()) > 2 * (values.Max() - values.Min());
        }
    }
}
