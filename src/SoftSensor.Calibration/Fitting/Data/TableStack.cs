using SoftSensor.Calibration.Aligning;
using SoftSensor.Calibration.Fitting.Options;
using SoftSensor.Calibration.Tables;
using SoftSensor.Signals;

namespace SoftSensor.Calibration.Fitting.Data;

/// <summary>One or more tables, read as if each followed the one before. Rows are counted from 0 through them all.</summary>
internal sealed class TableStack(IReadOnlyList<Table> tables, CancellationToken cancellation = default)
{
    /// <summary>A column with more different texts than this, or with hardly any twice, holds names or dates.</summary>
    private const int MaxLevels = 32;

    public IReadOnlyList<Table> Tables => tables;

    /// <summary>What was left out or assumed while they were read.</summary>
    public CalibrationWarning[] Warnings => [.. tables.SelectMany(table => table.Warnings)];

    public int RowCount { get; } = tables.Sum(table => table.RowCount);

    /// <summary>Each table's rows.</summary>
    public IEnumerable<IEnumerable<int>> Ranges =>
        tables.Select((table, index) => Enumerable.Range(tables.Take(index).Sum(earlier => earlier.RowCount), table.RowCount));

    /// <summary>Inputs whose categories hold even if these tables lack some.</summary>
    public IReadOnlyList<Quantity> Known { get; init; } = [];

    /// <summary>What to call the tables in a message.</summary>
    public string Source => string.Join(" + ", tables.Select(table => table.Source));

    /// <summary>The same without folders, for what is stored or passed on.</summary>
    public string FileNames => string.Join(" + ", tables.Select(table => Path.GetFileName(table.Source)));

    /// <summary>How the tables were aligned, if they were.</summary>
    public LogRecipe? Alignment => tables.Select(table => table.Content.Alignment).FirstOrDefault(alignment => alignment is not null);

    /// <summary>Aligns those tables that are not yet, adds what is to be said of that to some warnings, and adds defined columns.</summary>
    public static Table[] Aligned(IEnumerable<Table> tables, FitOptions options, List<CalibrationWarning> warnings)
    {
        (LogOptions log, FitFormulas formulas) = (options.ToLogOptions(), new FitFormulas(options));
        Table[] aligned = [.. tables.Select(table => LogAlignment.Align(table, log, warnings))];

        // In a refit a column that one table lacks counts as empty.
        Array.ForEach(options.Former is null ? aligned : [], formulas.RequireSources);
        return Array.ConvertAll(aligned, formulas.AddTo);
    }

    /// <summary>A column's name and unit, on which the tables must agree.</summary>
    public Quantity Quantity(string name)
    {
        Quantity[] stated = [.. tables.Select(table => table.Column(name).Quantity)];
        Quantity first = stated.FirstOrDefault(quantity => quantity.Unit is not null, stated[0]);
        var unit = new ExpectedUnit(first.Unit ?? "", refusesUnknown: true);
        return Array.Find(stated, quantity => !unit.Accepts(quantity.Unit)) is { } other
            ? throw new InvalidInputException(
                $"Column '{name}' is in {first.Unit} in one table and in {other.Unit} in another. Convert it to one unit.")
            : first;
    }

    /// <summary>A column as an input, with its levels if it holds text.</summary>
    public Quantity Input(string name)
    {
        if (Levels(name) is not { } levels)
        {
            return Quantity(name);
        }

        Require.That(!HasTooMany(levels), $"The column {name} cannot be an input: {TooManyLevels(levels)}.");
        return Quantity(name) with { Levels = levels };
    }

    /// <summary>Why a column cannot be an input, or null if it can.</summary>
    public string? WhyUnusable(string name)
    {
        try
        {
            return Levels(name) is { } levels ? (HasTooMany(levels) ? TooManyLevels(levels) : null)
                : Numbers(name).Any(double.IsFinite) ? null
                : "it is empty";
        }
        catch (InvalidInputException error)
        {
            return error.Message.TrimEnd('.');
        }
    }

    /// <summary>An input's numbers, or the indices of its levels, where their quality is good.</summary>
    public double[] Values(Quantity input) =>
        Stacked(input.Name, column => column.Sound(input.Levels is { } levels ? column.ToLevelIndices(levels) : column.ToNumbers()));

    /// <summary>What a quality column says of each of a column's values.</summary>
    public SignalState[] States(string name) =>
        [.. tables.SelectMany(table => Enumerable.Range(0, table.RowCount).Select(table.Column(name).StateOf))];

    public double[] Seconds(string name) => Stacked(name, column => column.ToSeconds());

    public double[] Numbers(string name) => Stacked(name, column => column.ToNumbers());

    /// <inheritdoc cref="TableColumn.ToSamples"/>
    public double[] Samples(string name) => Stacked(name, column => column.ToSamples());

    public string[] Texts(string name) =>
        [.. tables.SelectMany(table => Enumerable.Range(0, table.RowCount).Select(table.Column(name).Text))];

    /// <summary>The file and the line on which a user finds a column's cell.</summary>
    public (string File, int Line) PlaceOf(string column, int row)
    {
        (Table table, int own) = Locate(row);
        return table.OriginOf(column, own);
    }

    /// <summary>The table that holds a row, and the row's number in it.</summary>
    public (Table Table, int Row) Locate(int row)
    {
        int index = 0;
        for (; row >= tables[index].RowCount; index++)
        {
            row -= tables[index].RowCount;
        }

        return (tables[index], row);
    }

    private static string TooManyLevels(string[] levels) =>
        $"it holds {levels.Length} different texts, such as '{Table.Excerpt(levels[0])}', and a text input takes at most {MaxLevels}, "
        + "which must occur twice each on average";

    private double[] Stacked(string name, Func<TableColumn, double[]> read)
    {
        cancellation.ThrowIfCancellationRequested();
        return [.. tables.SelectMany(table => read(table.Column(name)))];
    }

    private bool HasTooMany(string[] levels) => levels.Length > Math.Min(MaxLevels, RowCount / 2);

    private string[]? Levels(string name)
    {
        IReadOnlyList<string> known = Known.FirstOrDefault(input => input.Name == name)?.Levels ?? [];
        IEnumerable<string> added =
            tables.SelectMany(table => table.Column(name).ToLevels()).Where(text => Calibration.Tables.Levels.IndexOf(known, text) < 0);
        return known is [] && !tables.All(table => table.Column(name).IsText) ? null
            : [.. known.Union(added, StringComparer.OrdinalIgnoreCase).Order(StringComparer.OrdinalIgnoreCase)];
    }
}
