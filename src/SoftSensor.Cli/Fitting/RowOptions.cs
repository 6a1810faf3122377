using System.CommandLine;
using System.Globalization;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Tables;
using SoftSensor.Cli.Terminal;

namespace SoftSensor.Cli.Fitting;

/// <summary>The options that choose a table's rows.</summary>
internal sealed class RowOptions
{
    private readonly Option<string[]> where = Flag.Of<string[]>(
        "--where",
        "Use only rows that meet a condition, such as speed=2000, speed=1900..2100, \"load>0\" or \"fuel!=gas\". Repeat for more.",
        "condition");

    public RowOptions() => Excluded.HelpName = "3,20-25";

    public Option<string[]> Excluded { get; } =
        CommonOptions.Names("--exclude", "Leave out these rows. Row 1 is the first row of data.", required: false);

    public IEnumerable<Option> All => [where, Excluded];

    public Condition[] Where(ParseResult parsed) =>
        [.. (parsed.GetValue(where) ?? []).Select(text => ConditionText.Parse(where.Name, text))];

    /// <summary>The rows for <see cref="FitOptions.Exclude"/>. The tables bound a range before it is spelt out.</summary>
    public int[] Exclude(ParseResult parsed, IEnumerable<Table> tables)
    {
        int rowCount = tables.Sum(table => table.RowCount);
        return [.. (parsed.GetValue(Excluded) ?? []).SelectMany(text => Range(text, rowCount)).Distinct()];
    }

    private static IEnumerable<int> Range(string text, int rowCount)
    {
        int[] ends = [.. text.Split('-').Select(end => int.TryParse(end, CultureInfo.InvariantCulture, out int row) ? row : 0)];
        return ends.Length <= 2 && ends[0] >= 1 && ends[0] <= ends[^1] && ends[^1] <= rowCount
            ? Enumerable.Range(ends[0], ends[^1] - ends[0] + 1)
            : throw new InvalidInputException(
                $"--exclude takes rows from 1 to {rowCount}, such as 17 or 20-25, not '{text}'. Row 1 is the first row of data.");
    }
}
