namespace SoftSensor.Calibration.Tables;

/// <summary>What a file says about one column.</summary>
/// <param name="Name">Its name as the file has it, or nothing.</param>
/// <param name="Unit">Its unit, if that is stated apart from the name.</param>
internal sealed record Heading(string Name, string? Unit = null)
{
    /// <summary>Other names that it answers to: from other rows of the header, or joined to a merged cell.</summary>
    public IReadOnlyList<string> Aliases { get; init; } = [];

    /// <summary>Whether brackets in the name are never a unit, as in a recording.</summary>
    public bool IsLiteral { get; init; }

    /// <summary>Whether it only serves another column, as its quality or as a part of its time, and so is no input.</summary>
    public bool IsAside { get; init; }

    /// <summary>A nested value, such as <c>fields.speed</c>, also answers to the last part of its path.</summary>
    public static Heading OfPath(string path) => new(path) { Aliases = [path[(path.LastIndexOf('.') + 1)..]] };

    public bool AnswersTo(string name) => new Headings("", [this]).Matches(name) is [_];

    /// <summary>The unit for one who asks by this name. To one who asks for <c>F[O2]</c>, the brackets are part of the name.</summary>
    public string? UnitFor(string asked)
    {
        if (Unit is not null || IsLiteral)
        {
            return Unit;
        }

        foreach (string name in Aliases.Prepend(Name))
        {
            if (UnitText.Split(name) is { Unit: { } unit } split && !unit.All(char.IsAsciiDigit)
                && (UnitText.LooksLikeUnit(unit) || (name == Name && (name[split.Name.Length] == ' ' || !asked.EndsWith(name[^1])))))
            {
                return unit;
            }
        }

        return null;
    }
}
