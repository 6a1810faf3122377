namespace SoftSensor;

/// <summary>Holds readings to the conditions that a model was fitted under. Immutable.</summary>
internal sealed class ConditionCheck
{
    // A bench holds a set point only so closely, so a single number allows this share of itself.
    private const double SetPointTolerance = 0.01;

    // The last digits of a number that a spreadsheet worked out do not take it out of a range.
    private const double Rounding = 1e-9;

    private readonly Test[] tests;

    public ConditionCheck(IEnumerable<Condition> conditions, IReadOnlyList<Quantity> inputs, IReadOnlyList<Quantity> outputs)
    {
        // A condition on an output chose valid measurements. It says nothing of when an estimate holds.
        IGrouping<string, Condition>[] byColumn = [.. conditions
            .Where(condition => IndexOf(outputs, condition.Column) < 0)
            .GroupBy(condition => condition.Column, StringComparer.OrdinalIgnoreCase)];
        Columns = [.. byColumn.Where(column => IndexOf(inputs, column.Key) < 0).Select(Describe)];
        Quantity[] reading = [.. inputs, .. Columns];
        tests = [.. byColumn.Select(column => (Index: IndexOf(reading, column.Key), Conditions: column.ToArray()))
            .Select(column => new Test(column.Index, reading[column.Index], column.Conditions))];
    }

    /// <summary>The columns that are no inputs. Their values may follow the inputs in a reading.</summary>
    public IReadOnlyList<Quantity> Columns { get; }

    /// <summary>The count of columns that are checked, each of which can raise one flag.</summary>
    public int Count => tests.Length;

    /// <summary>What each value of a reading must be, by its place.</summary>
    public IEnumerable<(int Place, Band Band)> Bands => tests.SelectMany(test => test.Bands.Select(band => (test.Index, band)));

    /// <summary>The flag of a checked column that is among the values and fails, or else null.</summary>
    /// <param name="check">Which column, below <see cref="Count"/>.</param>
    /// <param name="values">A part of a reading.</param>
    /// <param name="first">Where in the reading that part starts.</param>
    public string? Failure(int check, ReadOnlySpan<double> values, int first) =>
        tests[check] is var test && (uint)(test.Index - first) < (uint)values.Length && !test.Passes(values[test.Index - first])
            ? test.Flag
            : null;

    private static int IndexOf(IReadOnlyList<Quantity> quantities, string name) =>
        quantities.ToList().FindIndex(quantity => quantity.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private static Quantity Describe(IGrouping<string, Condition> column)
    {
        string[] texts = [.. column.Select(condition => condition.Text).OfType<string>().Distinct(StringComparer.OrdinalIgnoreCase)];
        return new Quantity(column.Key) { Levels = texts.Length > 0 ? texts : null };
    }

    private sealed record Test(int Index, Quantity Column, Condition[] Conditions)
    {
        public string Flag { get; } = QualityFlags.OutsideCondition + Column.Name;

        // A text has no number to compare, nor a number a text.
        public Band[] Bands { get; } =
            [.. Conditions.Where(one => (Column.Levels is null) == (one.Text is null)).Select(one => BandOf(one, Column))];

        public bool Passes(double value)
        {
            foreach (Band band in Bands)
            {
                if (!double.IsNaN(value) && !band.Admits(value))
                {
                    return false;
                }
            }

            return true;
        }

        private static Band BandOf(Condition condition, Quantity column)
        {
            // No value stands for a level that the column does not have.
            double level = column.IndexOfLevel(condition.Text) is >= 0 and int index ? index : double.NaN;
            return condition.Text is null
                ? condition.BandWith(Slack(condition))
                : new(level, level, IsInside: condition.Comparison == Comparison.Equal);
        }

        private static double Slack(Condition condition) => condition.Comparison == Comparison.Equal
            ? SetPointTolerance * Math.Abs(condition.Value)
            : Rounding * Math.Max(Math.Abs(condition.Value), Math.Abs(condition.High));
    }
}
