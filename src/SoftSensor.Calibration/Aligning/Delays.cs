using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Aligning;

/// <summary>The columns and files that are moved in time, as the user and the model say.</summary>
internal sealed class Delays
{
    private readonly LogOptions options;

    public Delays(TableContent[] contents, LogOptions options)
    {
        this.options = options;
        var own = options.Delay.Where(delay => contents.Length == 1 || !contents.Any(content => IsFile(content, delay.Key))).ToArray();
        foreach ((string name, _) in own)
        {
            bool Has(TableContent content) => content.Headings.Matches(name)
                .Except(options.Time.SelectMany(content.Headings.Matches)).Any(at => content.Cells[at] is not null);
            Require.That(
                contents.Any(Has),
                $"LogOptions.Delay names '{name}', which is neither a column that this command uses nor a joined file."
                    + Spelling.Hint(name, options.Outputs.Concat(options.Inputs ?? []).Except([name])));
        }

        // The user's come first, and so take the place of the model's.
        OfColumns = own.UnionBy(options.Model?.Header.Delays ?? [], delay => delay.Key, StringComparer.OrdinalIgnoreCase).ToDictionary();
    }

    public Dictionary<string, double> OfColumns { get; }

    public double Of(Column column) => OfColumns.FirstOrDefault(delay => column.Heading.AnswersTo(delay.Key)).Value;

    public double Of(TableContent file) => options.Delay.FirstOrDefault(delay => IsFile(file, delay.Key)).Value;

    /// <summary>A log for each delay, with the columns that have it and its times so much earlier.</summary>
    /// <param name="log">The log as it was written.</param>
    /// <param name="keepsRows">Whether the first is its own rows, even if no column is left on them.</param>
    public IEnumerable<Log> Split(Log log, bool keepsRows) => log.Columns.Select(Of).Prepend(0).Distinct()
        .Select(delay => log.Earlier(delay) with { Columns = Array.FindAll(log.Columns, column => Of(column) == delay) })
        .Where((part, at) => part.Columns.Length > 0 || (keepsRows && at == 0));

    private static bool IsFile(TableContent content, string name) => name == content.Source || name == Path.GetFileName(content.Source);
}
