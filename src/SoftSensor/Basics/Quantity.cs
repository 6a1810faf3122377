using System.Text;

namespace SoftSensor;

/// <summary>An input or an output of a model.</summary>
/// <param name="Name">The name that tables and messages use for it.</param>
/// <param name="Unit">Its unit, if known.</param>
public sealed record Quantity(string Name, string? Unit = null)
{
    /// <summary>The texts that a text input takes, or null for a number. A reading gives the index of one of them.</summary>
    public IReadOnlyList<string>? Levels { get; init; }

    /// <summary>The index of a level, whatever its letter case and the spaces around it, or -1 if it is unknown.</summary>
    public int IndexOfLevel(ReadOnlySpan<char> text)
    {
        for (int index = 0; index < Levels?.Count; index++)
        {
            if (text.Trim().Equals(Levels[index], StringComparison.OrdinalIgnoreCase))
            {
                return index;
            }
        }

        return -1;
    }

    /// <inheritdoc/>
    public bool Equals(Quantity? other) =>
        other is not null && Name == other.Name && Unit == other.Unit && (Levels ?? []).SequenceEqual(other.Levels ?? []);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Name, Unit);

    private bool PrintMembers(StringBuilder builder)
    {
        builder.Append("Name = ").Append(Name).Append(", Unit = ").Append(Unit);
        builder.Append(Levels is null ? "" : ", Levels = " + string.Join('|', Levels));
        return true;
    }
}
