namespace SoftSensor.Memory;

/// <summary>
/// What a measurement has shown of the error that one output has from not knowing its past, as after a start. That error fades as the
/// doubt does, and in a plant that integrates it stays. All is on the output's standardised scale.
/// </summary>
/// <param name="Offset">The part of the error that no member took into its state.</param>
/// <param name="KnownShare">The share of the doubt's variance that the measurement has removed.</param>
/// <param name="Doubt">What not knowing the past would cost at the last reading, as a standard deviation.</param>
internal readonly record struct StartError(double Offset, double KnownShare, double Doubt)
{
    public const int Numbers = 3;

    /// <summary>As shares of the cost that a warm-up tolerates: the least doubt worth a measurement, and a measurement's own.</summary>
    private const double LeastDoubt = 0.5, Noise = 0.25;

    /// <summary>A doubt that grows by this factor, as after a gap, is a new one.</summary>
    private const double NewDoubt = 2;

    /// <summary>The variance that is still unknown.</summary>
    public double Variance => Doubt * Doubt * (1 - KnownShare);

    /// <summary>Only the first measurement sets the state. Later ones show what is left, from which the interval is learned.</summary>
    public bool Matters(WarmUp warmUp) => KnownShare == 0 && Doubt > LeastDoubt * warmUp.Tolerated;

    /// <summary>The share of a residual that is put down to the unknown past.</summary>
    public double Gain(WarmUp warmUp) => Variance / (Variance + Math.Pow(Noise * warmUp.Tolerated, 2));

    /// <summary>Moves on to the next reading. The error changes as it fades, so less of it is known.</summary>
    public StartError At(double doubt)
    {
        double kept = doubt == Doubt ? 1 : Math.Min(doubt, Doubt) / Math.Max(doubt, Doubt);
        return new(doubt < Doubt ? kept * Offset : Offset, doubt > NewDoubt * Doubt ? 0 : kept * kept * KnownShare, doubt);
    }
}
