using SoftSensor.Memory.Lags;
using SoftSensor.Memory.Members;

namespace SoftSensor.Memory;

/// <summary>A member in a blend: its share, and the dead time that its estimate then passes through. Immutable.</summary>
internal sealed record Part(Member Member, double Share, int DeadSteps)
{
    public LagChain Delay { get; } = LagChain.Delay(DeadSteps);
}

/// <summary>What a blend makes of its members' opinions, on the output's standardised scale.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="OfPast">The part of it that comes from the members with a memory.</param>
/// <param name="Disagreement">The standard deviation of the members around it.</param>
/// <param name="Variance">What their own variances add up to.</param>
internal readonly record struct Blended(double Value, double OfPast, double Disagreement, double Variance);

/// <summary>One output's members, and the weighted mean of them that is its estimate. Immutable.</summary>
/// <param name="Parts">The members that follow the inputs' past.</param>
/// <param name="PresentShare">The share of the model of the present inputs alone.</param>
/// <param name="Least">The least standardised value that was measured.</param>
/// <param name="Greatest">The greatest.</param>
internal sealed record Blend(Part[] Parts, double PresentShare, double Least, double Greatest)
{
    // Shares of the measured range. An estimate may lie a little outside it and be good, and no member goes further than the limit.
    private const double Margin = 0.1, Limit = 0.5;

    /// <summary>About how many steps back it remembers, beyond the inputs' own lags.</summary>
    public double Reach => Parts.Select(part => part.DeadSteps + part.Member.Reach).DefaultIfEmpty().Max();

    public double Bounded(double value) => Math.Clamp(value, Least - (Limit * (Greatest - Least)), Greatest + (Limit * (Greatest - Least)));

    /// <summary>How far an estimate is beyond what was ever measured and a margin, or 0.</summary>
    public double Excess(double value) => Math.Max(0, Math.Max(Least - value, value - Greatest) - (Margin * (Greatest - Least)));

    /// <param name="opinions">One for each part.</param>
    /// <param name="present">The estimate from the present inputs alone.</param>
    public Blended Of(ReadOnlySpan<Opinion> opinions, double present)
    {
        (double ofPast, double squares, double variance) = (0, 0, 0);
        for (int index = 0; index < Parts.Length; index++)
        {
            (double share, double own) = (Parts[index].Share, Bounded(opinions[index].Value));
            ofPast += share * own;
            squares += share * own * own;
            variance += share * share * opinions[index].Variance;
        }

        present = Bounded(present);
        double value = ofPast + (PresentShare * present);
        return new(value, ofPast, Math.Sqrt(Math.Max(0, squares + (PresentShare * present * present) - (value * value))), variance);
    }
}
