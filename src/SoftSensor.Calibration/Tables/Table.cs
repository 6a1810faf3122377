using System.Diagnostics.CodeAnalysis;
using SoftSensor.Storage;

namespace SoftSensor.Calibration.Tables;

/// <summary>A table with named columns, read from CSV, an Excel workbook or an MDF recording as people and instruments save them.</summary>
public sealed class Table
{
    private readonly TableContent content;
    private readonly Lazy<CalibrationWarning[]> warnings;

    internal Table(TableContent content)
    {
        this.content = content;
        ColumnNames = [.. Kept.Select(column => Headings.All[column].Name)];
        warnings = new(() =>
        [
            .. content.Warnings,
            .. Kept.Where(column => Headings.All[column].Name.Length > 0)
                .SelectMany(column => content.Cells[column]!.Warnings(Headings.All[column].Name)),
        ]);
    }

    /// <summary>The count of data rows. Titles, units, comments and empty rows are not among them.</summary>
    public int RowCount => content.RowCount;

    /// <summary>The names of the columns that were kept, as the header has them.</summary>
    public IReadOnlyList<string> ColumnNames { get; }

    /// <summary>What the reader left out or assumed, to be shown to the user.</summary>
    public IReadOnlyList<string> Notes => [.. Warnings.Select(warning => warning.Message)];

    /// <summary>What to call the table in a message.</summary>
    public string Source => content.Source;

    /// <summary>The <see cref="Notes"/> with their <see cref="TableWarningCodes"/>.</summary>
    public IReadOnlyList<CalibrationWarning> Warnings => warnings.Value;

    /// <summary>The name of the first column of a recording or a long table, which holds the rows' times. Otherwise null.</summary>
    public string? TimeColumn => content.IsJoined ? ColumnNames[0] : null;

    internal TableContent Content => content;

    internal Headings Headings => content.Headings;

    internal bool IgnoresUnits { get; init; }

    private IEnumerable<int> Kept => Enumerable.Range(0, content.Cells.Length).Where(IsKept);

    /// <summary>Reads a CSV file, a workbook or a recording, whatever its extension.</summary>
    /// <exception cref="InvalidInputException">The file is missing, too large, or not a table.</exception>
    [SuppressMessage("ApiDesign", "RS0027", Justification = "The overloads differ in their first parameter.")]
    public static Table Read(string path, TableOptions? options = null)
    {
        using Stream stream = InputFile.Open(path);
        return Read(stream, path, options);
    }

    /// <summary>Reads a table from a stream, which stays the caller's to close.</summary>
    public static Table Read(Stream stream, string source, TableOptions? options) =>
        new(new TableFile(stream, source, options ?? new()).ReadAll()) { IgnoresUnits = options?.IgnoreUnits == true };

    /// <summary>Makes a table of numbers that are already in memory. NaN is a missing value.</summary>
    /// <param name="source">What to call the table in messages.</param>
    /// <param name="columns">The columns, all of one length.</param>
    public static Table FromColumns(string source, IEnumerable<(Quantity Quantity, double[] Values)> columns)
    {
        var all = columns.ToList();
        if (all.Count == 0 || all.Any(column => column.Values.Length != all[0].Values.Length))
        {
            throw new ArgumentException("A table needs at least one column, and all of one length.", nameof(columns));
        }

        var headings = new Headings(source, [.. all.Select(column => new Heading(column.Quantity.Name, column.Quantity.Unit))]);
        ColumnCells[] cells = [.. all.Select(column => new NumberCells([.. column.Values]))];
        return new Table(new TableContent(source, headings, cells, all[0].Values.Length, []));
    }

    /// <summary>The row that comes at some place in the order of time.</summary>
    internal int RowAt(int place) => content.Order?[place] ?? place;

    internal static string Excerpt(string cell) => CellText.Excerpt(cell);

    /// <summary>The line of the file on which a data row, counted from 0, starts. For joined signals it is the line in their CSV.</summary>
    public int LineOf(int row) => content.Lines?[row] ?? row + 2;

    /// <summary>Where a user finds a cell. In a table that was joined from several files, that is in the cell's own file.</summary>
    internal (string File, int Line) OriginOf(string column, int row) =>
        (Headings.Matches(column) is [int at, ..] ? content.Origin?.Invoke(Headings.All[at], row) : null) ?? (Source, LineOf(row));

    /// <summary>Finds several columns, and names all that are missing in one refusal.</summary>
    public IReadOnlyList<TableColumn> ColumnsNamed(IEnumerable<string> names) => [.. Headings.Require(names).Select(Column)];

    /// <summary>The columns that a name, or a pattern with <c>*</c> and <c>?</c>, stands for, by names that find each alone.</summary>
    public IReadOnlyList<string> NamesLike(string pattern) =>
        [.. Headings.Select(pattern).Where(IsKept).Select(Headings.UniqueName).Where(name => name.Length > 0)];

    /// <summary>Goes through the rows one at a time, as a <see cref="TableReader"/> goes through a file.</summary>
    public TableReader OpenReader() => new(this);

    /// <summary>Whether any column answers to the name.</summary>
    public bool HasColumn(string name) => Headings.Matches(name).Any(IsKept);

    /// <summary>Finds a column in any letter case, with or without the unit in its header. It keeps the name it was asked by.</summary>
    public TableColumn Column(string name)
    {
        int column = Headings.Find(name);
        ColumnCells cells = content.Cells[column] ?? throw new InvalidInputException(
            content.Refusals?.GetValueOrDefault(column) ?? $"Column '{name}' of {Source} was not read. Add it to TableOptions.Columns.");
        return new TableColumn(new Quantity(name.Trim(), Headings.All[column].UnitFor(name) ?? cells.Unit), cells);
    }

    /// <summary>The column of one of a model's inputs or outputs.</summary>
    /// <exception cref="InvalidInputException">It is in another unit than the model's.</exception>
    internal TableColumn ColumnFor(Quantity expected) => OpenReader().CompareUnit(expected) is { IsWrong: true } unit
        ? throw new InvalidInputException(unit.Message)
        : Column(expected.Name);

    /// <summary>Just these columns, empty where the table lacks one, and in a model's units where it knows them.</summary>
    /// <exception cref="InvalidInputException">A column is in another unit than the model's.</exception>
    internal Table Conformed(string[] names, Quantity[] known)
    {
        var empty = new NumberCells([.. Enumerable.Repeat(double.NaN, RowCount)]);
        ColumnCells?[] cells = [.. names.Select(name => HasColumn(name) ? content.Cells[Headings.Find(name)] : empty)];
        Heading[] headings = [.. names.Select(name => new Heading(name, Unit(name)) { IsLiteral = true })];
        return new Table(content with { Headings = new Headings(Source, headings), Cells = cells, Rows = null });

        string? Unit(string name)
        {
            Quantity? expected = Array.Find(known, quantity => quantity.Name == name);
            string? own = HasColumn(name) ? ColumnFor(expected ?? new Quantity(name)).Quantity.Unit : null;
            return expected is null ? own : expected.Unit;
        }
    }

    private bool IsKept(int column) => content.Cells[column] is not null;
}
