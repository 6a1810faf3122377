using SoftSensor.Calibration;
using SoftSensor.Calibration.Behaviour;
using SoftSensor.Calibration.Optimising;
using SoftSensor.Calibration.Tables;
using SoftSensor.Cli.Terminal;

namespace SoftSensor.Cli.Exploring;

/// <summary>Matches what a user asked of <c>optimise</c> to a model's inputs and outputs.</summary>
internal sealed class OptimiseRequest(SensorModel model)
{
    private readonly List<Limit> limits = [];
    private readonly List<(int Input, double Least, double Most, string Text)> inputBounds = [];

    /// <summary>Each input's range, as narrowed so far.</summary>
    public InputSpan[] Spans { get; } = InputSpan.Of(model);

    public IReadOnlyList<Limit> Limits => limits;

    public static InputSpan Held(InputSpan span, double value) => span with { Least = value, Greatest = value, IsKnown = true };

    public int Output(string flag, string name) => IndexOf(model.Outputs, name) ?? throw Unknown(flag, name, model.Outputs);

    /// <summary>Takes a --limit or an --at.</summary>
    public void Add(string flag, string text, bool holdsInput)
    {
        Condition condition = ConditionText.Parse(flag, text);
        if (IndexOf(model.Inputs, condition.Column) is { } input)
        {
            Spans[input] = Narrow(flag, Spans[input], condition);
            (double low, double high) = Spans[input].IsText ? (Spans[input].Least, Spans[input].Least) : Bounds(condition);
            RequireAgreement(input, low, high, $"{flag} {condition}");
            inputBounds.Add((input, low, high, $"{flag} {condition}"));
            return;
        }

        int output = holdsInput ? throw Unknown(flag, condition.Column, model.Inputs) : Output(flag, condition.Column);
        (double least, double most) = condition is { Text: null, Comparison: not (Comparison.Equal or Comparison.NotEqual) }
            ? Bounds(condition)
            : throw new InvalidInputException($"{flag} bounds an output with <=, >= or =LOW..HIGH, so it cannot be '{text}'.");
        limits.Add(new Limit(output, least, most, condition.ToString()));
    }

    /// <summary>The ranges at each row of a table, whose columns hold some of the inputs.</summary>
    public InputSpan[][] At(Table points)
    {
        double[]?[] columns = [.. model.Inputs.Select(input => !points.HasColumn(input.Name) ? null
            : input.Levels is { } levels ? points.Column(input.Name).ToLevelIndices(levels)
            : points.ColumnFor(input).ToNumbers())];
        Require.That(
            columns.Any(column => column is not null),
            $"{points.Source} has none of the inputs ({string.Join(", ", model.Inputs.Select(input => input.Name))}).");
        foreach ((int input, double[]? column) in columns.Index())
        {
            foreach ((int row, double value) in (column ?? []).Index())
            {
                RequireAgreement(input, value, value, $"Row {row + 1} of {points.Source}");
            }
        }

        // An empty cell leaves its input free.
        return [.. Enumerable.Range(0, points.RowCount).Select(row =>
            Spans.Zip(columns, (span, column) => column is null || double.IsNaN(column[row]) ? span : Held(span, column[row])).ToArray())];
    }

    private static (double Least, double Most) Bounds(Condition condition) => condition.Comparison switch
    {
        Comparison.Less or Comparison.LessOrEqual => (double.NegativeInfinity, condition.Value),
        Comparison.Greater or Comparison.GreaterOrEqual => (condition.Value, double.PositiveInfinity),
        _ => (condition.Value, condition.High),
    };

    private static InputSpan Narrow(string flag, InputSpan span, Condition condition)
    {
        if (span.Quantity.Levels is { } levels)
        {
            return condition.Comparison == Comparison.Equal && span.Quantity.IndexOfLevel(condition.Text) is >= 0 and int level
                ? Held(span, level)
                : throw new InvalidInputException(
                    $"{flag} {condition}: write {span.Quantity.Name}= and one of {string.Join(", ", levels)}.");
        }

        Require.That(
            condition.Text is null && condition.Comparison != Comparison.NotEqual,
            $"{flag} {condition}: give {span.Quantity.Name} a number with a decimal point, or a range.");

        // A range wholly outside the calibration keeps its nearer end, and the model then says that it is not good there.
        (double least, double most) = Bounds(condition);
        return span.IsKnown ? span with { Least = Math.Clamp(span.Least, least, most), Greatest = Math.Clamp(span.Greatest, least, most) }
            : double.IsFinite(most - least) ? new InputSpan(span.Quantity, least, most)
            : span;
    }

    private static int? IndexOf(IReadOnlyList<Quantity> quantities, string name) =>
        quantities.ToList().FindIndex(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is >= 0 and int index
            ? index
            : null;

    private static InvalidInputException Unknown(string flag, string name, IReadOnlyList<Quantity> quantities)
    {
        string[] names = [.. quantities.Select(quantity => quantity.Name)];
        return new InvalidInputException(
            $"{flag} names '{name}', but takes one of {string.Join(", ", names)}.{Spelling.Hint(name, names)}");
    }

    /// <summary>Otherwise the later demand on an input would override the earlier in silence.</summary>
    private void RequireAgreement(int input, double least, double most, string demand)
    {
        if (inputBounds.Find(bound => bound.Input == input && (bound.Least > most || bound.Most < least)).Text is { } earlier)
        {
            throw new InvalidInputException($"{demand} contradicts {earlier}, so nothing is feasible.");
        }
    }
}
