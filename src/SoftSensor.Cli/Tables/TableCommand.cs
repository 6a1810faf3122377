using System.CommandLine;
using SoftSensor.Calibration.Aligning;
using SoftSensor.Calibration.Tables;
using SoftSensor.Cli.Terminal;

namespace SoftSensor.Cli.Tables;

/// <summary>Prints a file as every other command reads it.</summary>
internal sealed class TableCommand : Command
{
    private const int UnitsListed = 20;

    private readonly Option<string[]> columns =
        CommonOptions.Names("--columns", "Print only these columns or channels. Names may hold * and ?. [default: all]", required: false);

    private readonly Option<double?> every = Flag.Of<double?>(
        "--every", "Resample a log to this time step. [default: a row for each sample]", "SECONDS").Within(1e-9, 1e9);

    private readonly Option<string[]> outputs = CommonOptions.Names(
        "--outputs", "Never fill in these columns of a log, because they are measured only now and then.", required: false);

    private readonly LogFlags log;
    private readonly TableArgument tableArgument;

    public TableCommand()
        : base("table", "Print a table or a recording as CSV, to show how the other commands will read it.")
    {
        Add(columns);
        Add(every);
        Add(outputs);
        tableArgument = new TableArgument(this, log = new LogFlags(this, hasModel: false));
        this.WithExamples("softsensor table bench.xlsx", "softsensor table run.mf4 --columns \"nEng,NOx*\" --every 0.1 > run.csv");
        SetAction(Run);
    }

    private static IEnumerable<string> NamesFor(Table table, string asked) =>
        table.HasColumn(asked) || table.NamesLike(asked) is not [_, ..] like ? [asked] : like;

    // A column that is not all numbers is printed as it stands, so that the user can see why.
    private static double[]? Numbers(TableColumn column, ParseResult parsed)
    {
        try
        {
            return column.IsText ? null : column.ToNumbers();
        }
        catch (InvalidInputException refusal)
        {
            parsed.Warn(refusal.Message);
            return null;
        }
    }

    private void Run(ParseResult parsed)
    {
        string[]? asked = parsed.GetValue(columns) is [_, ..] given ? given : null;
        (double? step, string? time) = (parsed.GetValue(every), log.Time(parsed));
        bool isLog = time is not null || log.Joins(parsed);
        Table table = tableArgument.ReadOne(
            parsed,
            tableArgument.Options(parsed) with { Columns = asked, Every = isLog ? null : step },
            new LogOptions { Outputs = parsed.GetValue(outputs) ?? [], Every = step });
        string[] first = [.. new[] { table.TimeColumn ?? time }.OfType<string>()];
        IEnumerable<string> names = first.Concat(asked?.SelectMany(name => NamesFor(table, name)) ?? table.NamesLike("**"));
        TableColumn[] shown = [.. table.ColumnsNamed(names).DistinctBy(column => table.Headings.Find(column.Quantity.Name))];

        // A log's times are shown as they were understood. A recording may have very many channels, each with few samples.
        TimeCells? times = time is null ? null : new(shown[0].ToSeconds());
        double[]?[] numbers = [.. shown.Select((column, at) => at == 0 && times is not null ? (times.AreDates ? null : times.Numbers(time!))
            : table.TimeColumn is null || isLog ? Numbers(column, parsed) : null)];
        var csv = new CsvWriter(parsed.Output());
        csv.Row(shown.Select(column => column.Quantity.Name));
        for (int row = 0; row < table.RowCount; row++)
        {
            for (int column = 0; column < numbers.Length; column++)
            {
                _ = numbers[column] is { } values ? csv.Number(values[row])
                    : csv.Text(column == 0 && times is not null ? times.Text(row) : shown[column].Text(row));
            }

            csv.EndRow();
        }

        string[] units = [.. shown.Select(column => column.Quantity).Where(one => one.Unit is not null)
            .Select(one => $"{one.Name.Replace($" [{one.Unit}]", "", StringComparison.Ordinal)} in {one.Unit}")];
        string listed = string.Join(", ", units.Take(UnitsListed)) + (units.Length > UnitsListed ? ", ..." : ".");
        parsed.Note($"{table.RowCount} row(s) of {shown.Length} column(s).{(units.Length > 0 ? $" Units: {listed}" : "")}");
    }
}
