namespace SoftSensor;

/// <summary>The limits on a model's outputs. Immutable.</summary>
public sealed class Limits
{
    private readonly Condition[][] byOutput;

    /// <exception cref="ArgumentException">A limit is no bound, or names no output.</exception>
    internal Limits(IReadOnlyList<Quantity> outputs, IReadOnlyList<Condition> limits)
    {
        string[] names = [.. outputs.Select(output => output.Name)];
        ILookup<string, Condition> byName = limits.ToLookup(limit => limit.Column, StringComparer.OrdinalIgnoreCase);
        byOutput = [.. names.Select(name => byName[name].ToArray())];
        Fields = [.. names.Index().Where(name => byOutput[name.Index] is not []).Select(name => (name.Index, $"{name.Item}_limit"))];
        foreach (Condition limit in limits)
        {
            SensorOptions.Require(
                limit.Comparison is not (Comparison.Equal or Comparison.NotEqual),
                nameof(SensorOptions.Limits),
                $"bounds an output with <=, >= or =LOW..HIGH, so it cannot be '{limit}'");
            SensorOptions.Require(
                names.Contains(limit.Column, StringComparer.OrdinalIgnoreCase),
                nameof(SensorOptions.Limits),
                $"names '{limit.Column}', which is not one of the outputs ({string.Join(", ", names)})");
        }

        string? clash = Fields.Select(field => field.Name).Intersect(names, StringComparer.OrdinalIgnoreCase).FirstOrDefault();
        SensorOptions.Require(clash is null, nameof(SensorOptions.Limits), $"would add the field '{clash}', which is an output's name");
    }

    /// <summary>Each output that has a limit, by its place in the model's order, and the field of its verdict.</summary>
    public IReadOnlyList<(int Output, string Name)> Fields { get; }

    /// <summary>Judges an output's estimate, or the mean of a period. It allocates nothing.</summary>
    public LimitVerdict Judge(int output, Estimate estimate)
    {
        var worst = LimitVerdict.None;
        foreach (Condition limit in double.IsNaN(estimate.Value) ? [] : byOutput[output])
        {
            (bool lowKeeps, bool highKeeps) = (limit.IsMetBy(estimate.Low, 0), limit.IsMetBy(estimate.High, 0));
            bool holdsRange = estimate.Low < limit.Value && estimate.High > limit.High;
            LimitVerdict verdict = lowKeeps && highKeeps ? LimitVerdict.Within
                : lowKeeps || highKeeps || holdsRange ? LimitVerdict.Near
                : LimitVerdict.Over;
            worst = verdict > worst ? verdict : worst;
        }

        return worst;
    }
}
