namespace SoftSensor.Calibration.Recordings;

/// <summary>Turns a channel's raw values into physical ones.</summary>
/// <param name="Apply">The physical value of a raw one, or NaN if it has none.</param>
internal sealed record Conversion(Func<double, double> Apply)
{
    public static Conversion Identity { get; } = new(raw => raw);

    /// <summary>The word for a value, where the conversion gives only words and leaves the values raw.</summary>
    public Func<double, string?>? Label { get; init; }

    /// <summary>The number for a text channel's text.</summary>
    public Func<string, double>? FromText { get; init; }

    /// <summary>Another text for a text channel's text.</summary>
    public Func<string, string>? Translate { get; init; }

    public static Conversion Linear(double offset, double factor) => new(raw => (raw * factor) + offset);

    public static Conversion Rational(double[] p) =>
        new(x => ((p[0] * x * x) + (p[1] * x) + p[2]) / ((p[3] * x * x) + (p[4] * x) + p[5]));

    /// <summary>A table of raw and physical values in turn. Beyond its ends it gives theirs.</summary>
    /// <param name="pairs">The table.</param>
    /// <param name="weight">The share of the upper neighbour, from the raw value's share of the way to it.</param>
    public static Conversion Table(double[] pairs, Func<double, double> weight)
    {
        MdfFile.Check(pairs.Length >= 2, "a conversion's table is empty");
        double[] keys = [.. Enumerable.Range(0, pairs.Length / 2).Select(row => pairs[2 * row])];
        double[] values = [.. Enumerable.Range(0, keys.Length).Select(row => pairs[(2 * row) + 1])];
        return new(raw => Array.BinarySearch(keys, raw) switch
        {
            _ when double.IsNaN(raw) => raw,
            >= 0 and int exact => values[exact],
            int miss when ~miss == 0 => values[0],
            int miss when ~miss == keys.Length => values[^1],
            int miss => double.Lerp(values[~miss - 1], values[~miss], weight((raw - keys[~miss - 1]) / (keys[~miss] - keys[~miss - 1]))),
        });
    }

    /// <summary>Finds the first range that holds a value, or gives the count of ranges.</summary>
    /// <param name="ranges">The lower and upper ends.</param>
    /// <param name="isWhole">Whether the raw values are whole numbers, for which the upper end belongs to the range.</param>
    public static Func<double, int> RangeFinder((double Low, double High)[] ranges, bool isWhole) => raw =>
    {
        int index = 0;
        while (index < ranges.Length && !(raw >= ranges[index].Low
            && (raw < ranges[index].High || (raw == ranges[index].High && (isWhole || raw == ranges[index].Low)))))
        {
            index++;
        }

        return index;
    };

    /// <summary>In place of a word, CANape writes the scaling of the other values as <c>{LINEAR_CONV "0.3*{X}-30"}</c>.</summary>
    public static (string? Word, Conversion? Further) WordOrFormula(string? text) =>
        text?.Split('"').FirstOrDefault(part => part.Contains("{X}", StringComparison.OrdinalIgnoreCase)) is { } formula
            ? (null, new Conversion(Formula.Parse(formula.Replace("{X}", "X", StringComparison.OrdinalIgnoreCase))))
            : (text, null);

    /// <summary>Gives each value a word or a further conversion. Among converted numbers, a word is a status and so no value.</summary>
    public static Conversion Choice(Func<double, int> find, (string? Word, Conversion? Further)[] choices) =>
        choices.Any(choice => choice.Further is { Label: null })
            ? new(raw => choices[find(raw)] switch
            {
                (_, { Label: null } further) => further.Apply(raw),
                (null, null) => raw,
                _ => double.NaN,
            })
            : Identity with { Label = raw => choices[find(raw)] is var (word, further) ? word ?? further?.Label!(raw) : null };
}
