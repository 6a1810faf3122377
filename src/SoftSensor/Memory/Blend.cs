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
/// <param name="Excess">How far outside all that was measured the members would have put it, but for their bounds.</param>
internal readonly record struct Blended(double Value, double OfPast, double Disagreement, double Variance, double Excess);

/// <summary>One output's members, and the weighted mean of them that is its estimate. Immutable.</summary>
/// <param name="Parts">The members that follow the inputs' past.</param>
/// <param name="PresentShare">The share of the model of the present inputs alone.</param>
/// <param name="Range">Bounds each member.</param>
internal sealed record Blend(Part[] Parts, double PresentShare, OutputRange Range)
{
    /// <summary>About how many steps back it remembers, beyond the inputs' own lags.</summary>
    public double Reach => Parts.Select(part => part.DeadSteps + part.Member.Reach).DefaultIfEmpty().Max();

    /// <param name="opinions">One for each part.</param>
    /// <param name="present">The estimate from the present inputs alone.</param>
    public Blended Of(ReadOnlySpan<Opinion> opinions, double present)
    {
        (double ofPast, double squares, double variance, double unbounded) = (0, 0, 0, PresentShare * present);
        for (int index = 0; index < Parts.Length; index++)
        {
            (double share, double own) = (Parts[index].Share, Range.Bounded(opinions[index].Value));
            ofPast += share * own;
            unbounded += share * opinions[index].Value;
            squares += share * own * own;
            variance += share * share * opinions[index].Variance;
        }

        present = Range.Bounded(present);
        double value = ofPast + (PresentShare * present);
        double disagreement = Math.Sqrt(Math.Max(0, squares + (PresentShare * present * present) - (value * value)));
        return new(value, ofPast, disagreement, variance, Range.Excess(unbounded));
    }
}
