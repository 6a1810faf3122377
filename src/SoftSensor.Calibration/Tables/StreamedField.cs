using SoftSensor.Signals;
using SoftSensor.Storage;

namespace SoftSensor.Calibration.Tables;

/// <summary>One column of a file that is read as it comes.</summary>
internal sealed class StreamedField : IFieldCells
{
    private readonly DataRows rows;
    private readonly RowCells row;
    private readonly int column;
    private readonly CellReader reader;
    private readonly TimeReader times;
    private bool hasTimes;

    /// <param name="rows">The file's rows.</param>
    /// <param name="name">The name that the column is asked by.</param>
    /// <param name="path">The file, if it can be read a second time for what its first rows leave open.</param>
    public StreamedField(DataRows rows, string name, string? path)
    {
        (this.rows, row, column) = (rows, rows.Row, rows.Headings.Find(name));
        Quantity = new Quantity(name.Trim(), rows.Headings.All[column].UnitFor(name) ?? rows.UnitInCells(column));
        times = new TimeReader(rows.Rules, Quantity);
        reader = new CellReader(rows.Rules, Quantity.Name, Quantity.Unit) { IsOpenEnded = rows.IsOpenEnded };
        reader.LookAhead = path is null ? LookAlongRow : () => LookThrough(path);
        rows.Sample.ForEach(sampled => reader.Observe(sampled[column]));
    }

    public Quantity Quantity { get; }

    public IEnumerable<CalibrationWarning> Warnings => reader.Warnings().Concat(hasTimes ? times.Warnings : []);

    public ReadOnlySpan<char> Text() => row[column];

    public ReadOnlySpan<char> Level() => rows.Rules.Missing.Names(row[column]) ? default : row[column];

    public SignalState State() => row.StateOf(column);

    public double Number() => reader.Number(row[column], row.Line);

    public double Seconds()
    {
        if (!hasTimes)
        {
            ObserveTimes();
        }

        return reader.Seconds(row[column], row.Line, times);
    }

    private void ObserveTimes()
    {
        hasTimes = true;
        rows.FirstCells(column).ToList().ForEach(cell => times.Observe(cell));
    }

    private void LookAlongRow()
    {
        for (int other = 0; other < row.Width; other++)
        {
            reader.Borrow(CellReader.MarkOf(NumberText.Read(row[other])));
        }
    }

    private void LookThrough(string path)
    {
        using Stream stream = InputFile.Open(path);
        DataRows again = new TableFile(stream, path, rows.Rules.Options).Rows!;
        while (again.Read())
        {
            reader.Observe(again.Row[column]);
            times.Observe(again.Row[column]);
        }
    }
}
