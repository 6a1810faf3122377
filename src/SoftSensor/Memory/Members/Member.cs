using System.Text.Json;

namespace SoftSensor.Memory.Members;

/// <summary>What one member makes of an output, on its standardised scale.</summary>
/// <param name="Value">Its estimate.</param>
/// <param name="Variance">Its own doubt of that, or 0 if it has no measure of one.</param>
internal readonly record struct Opinion(double Value, double Variance = 0);

/// <summary>
/// One way to follow an output from the lagged inputs, which are the chain's states, then a 1, padded with zeros to whole vectors.
/// It is immutable, and allocates nothing: what it remembers lies in a state that its caller keeps.
/// </summary>
internal abstract class Member
{
    /// <summary>Names its reader in a model file.</summary>
    public abstract string Kind { get; }

    public abstract int StateCount { get; }

    /// <summary>About how many steps back it remembers, beyond the inputs' own lags.</summary>
    public abstract double Reach { get; }

    /// <summary>Moves on by some steps. Infinite steps give the steady state.</summary>
    public abstract Opinion Advance(ReadOnlySpan<float> inputs, double steps, Span<double> state);

    /// <summary>Begins with no knowledge of the past.</summary>
    public virtual Opinion Start(ReadOnlySpan<float> inputs, Span<double> state) => Advance(inputs, double.PositiveInfinity, state);

    /// <summary>Changes its state so that its estimate moves by about so much, if it can. Returns how far that moved.</summary>
    public virtual double Shift(ReadOnlySpan<float> inputs, Span<double> state, double change) => 0;

    /// <summary>Writes its parameters as fields of an open object.</summary>
    public abstract void Write(Utf8JsonWriter writer);
}
