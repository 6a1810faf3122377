using System.Globalization;

namespace SoftSensor;

/// <summary>How a <see cref="Condition"/> compares a column with its value.</summary>
public enum Comparison
{
    /// <summary>=</summary>
    Equal,

    /// <summary>!=</summary>
    NotEqual,

    /// <summary>&lt;</summary>
    Less,

    /// <summary>&lt;=</summary>
    LessOrEqual,

    /// <summary>&gt;</summary>
    Greater,

    /// <summary>&gt;=</summary>
    GreaterOrEqual,

    /// <summary>From one value to another, both included.</summary>
    Between,
}

/// <summary>What a column must be for a row to count, such as <c>speed=1900..2100</c>, <c>load&gt;0</c> or <c>fuel=diesel</c>.</summary>
public sealed record Condition
{
    // Longer signs come first, so that <= is not read as <.
    private static readonly (string Sign, Comparison Comparison)[] Signs =
    [
        ("!=", Comparison.NotEqual), ("<>", Comparison.NotEqual), ("<=", Comparison.LessOrEqual), (">=", Comparison.GreaterOrEqual),
        ("==", Comparison.Equal), ("=", Comparison.Equal), ("<", Comparison.Less), (">", Comparison.Greater),
        ("\u2260", Comparison.NotEqual), ("\u2264", Comparison.LessOrEqual), ("\u2265", Comparison.GreaterOrEqual),
    ];

    /// <summary>Compares a column with a number.</summary>
    public Condition(string column, Comparison comparison, double value)
        : this(column, comparison, value, value, null)
    {
        if (comparison is < Comparison.Equal or >= Comparison.Between)
        {
            throw new ArgumentOutOfRangeException(nameof(comparison), comparison, "For a range, use Condition.Between.");
        }
    }

    /// <summary>Compares a column with a text, in any letter case.</summary>
    public Condition(string column, Comparison comparison, string text)
        : this(column, comparison, 0, 0, text?.Trim())
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(text);
        if (comparison is not (Comparison.Equal or Comparison.NotEqual))
        {
            throw new ArgumentOutOfRangeException(nameof(comparison), comparison, "A text is only equal or not equal.");
        }
    }

    private Condition(string column, Comparison comparison, double value, double high, string? text)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(column);
        if (!double.IsFinite(value) || !double.IsFinite(high) || high < value)
        {
            throw new ArgumentOutOfRangeException(nameof(value), "A condition takes finite numbers, with the lower first.");
        }

        (Column, Comparison, Value, High, Text) = (column.Trim(), comparison, value, high, text);
    }

    /// <summary>The column's name.</summary>
    public string Column { get; }

    /// <summary>How it is compared.</summary>
    public Comparison Comparison { get; }

    /// <summary>The number that it is compared with, or a range's lower end.</summary>
    public double Value { get; }

    /// <summary>A range's upper end, and otherwise <see cref="Value"/>.</summary>
    public double High { get; }

    /// <summary>The text that it is compared with, or null for a number.</summary>
    public string? Text { get; }

    /// <summary>Holds a column to a range, ends included.</summary>
    public static Condition Between(string column, double low, double high) => new(column, Comparison.Between, low, high, null);

    /// <summary>Reads a condition as <see cref="ToString"/> writes it.</summary>
    /// <exception cref="InvalidInputException">The text is no condition.</exception>
    public static Condition Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);

        // A column's name may itself hold a sign, as "PM<2.5" does, so one with = in it goes before the others.
        (int at, string sign, Comparison comparison) = Signs
            .Select(known => (At: text.IndexOf(known.Sign, StringComparison.Ordinal), known.Sign, known.Comparison))
            .Where(found => found.At > 0)
            .OrderBy(found => !found.Sign.Contains('=')).ThenBy(found => found.At)
            .FirstOrDefault((0, "", Comparison.Equal));
        (string column, string wanted) = (text[..at].Trim(), text[(at + sign.Length)..].Trim());
        double[] ends = [.. wanted.Split("..", 2).Select(Number)];
        bool isNumeric = ends.All(double.IsFinite);
        return (column.Length > 0 && wanted.Length > 0 ? comparison : (Comparison?)null, ends) switch
        {
            (not null, [double value]) when isNumeric => new Condition(column, comparison, value),
            (Comparison.Equal, [double low, double high]) when isNumeric && low <= high => Between(column, low, high),
            (Comparison.Equal or Comparison.NotEqual, _) when !isNumeric => new Condition(column, comparison, wanted),
            _ => throw new InvalidInputException(
                $"'{text}' is not a condition. Write COLUMN=VALUE or COLUMN=LOW..HIGH, or compare with !=, <, <=, > or >=. " +
                "Numbers take a decimal point."),
        };

        static double Number(string end) =>
            double.TryParse(end, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;
    }

    /// <summary>The condition as users write it.</summary>
    public override string ToString() => Comparison == Comparison.Between
        ? FormattableString.Invariant($"{Column}={Value}..{High}")
        : Column + (Comparison == Comparison.Equal ? "=" : Array.Find(Signs, known => known.Comparison == Comparison).Sign) +
            (Text ?? Value.ToString(CultureInfo.InvariantCulture));

    /// <summary>Whether a number meets the condition, where one within <paramref name="slack"/> of an end counts as that end.</summary>
    internal bool IsMetBy(double number, double slack) => BandWith(slack).Admits(number);

    internal Band BandWith(double slack) => Comparison switch
    {
        Comparison.Equal or Comparison.Between => new(Value - slack, High + slack, IsInside: true),
        Comparison.NotEqual => new(Value - slack, Value + slack, IsInside: false),
        Comparison.Less => new(Value - slack, double.PositiveInfinity, IsInside: false),
        Comparison.LessOrEqual => new(double.NegativeInfinity, Value + slack, IsInside: true),
        Comparison.Greater => new(double.NegativeInfinity, Value + slack, IsInside: false),
        _ => new(Value - slack, double.PositiveInfinity, IsInside: true),
    };

    internal bool IsMetBy(ReadOnlySpan<char> text) =>
        text.Trim().Equals(Text, StringComparison.OrdinalIgnoreCase) == (Comparison == Comparison.Equal);
}
