namespace SoftSensor.Mqtt.Serving;

/// <summary>How an output's estimates have agreed with about its last 50 references, each before it was learned from.</summary>
internal sealed record Agreement(int Count = 0, double Bias = 0, double MeanSquare = 0, double Coverage = 0, uint Misses = 0)
{
    /// <summary>How many references <see cref="Misses"/> has a bit for, set if it lay outside its interval.</summary>
    public const int Window = 24;

    private const int Averaged = 50;

    public static Agreement None { get; } = new();

    public double Rmse => Math.Sqrt(MeanSquare);

    /// <summary>A value that was set aside, such as a dead analyser's 65535, can be a miss but stays out of the figures.</summary>
    public Agreement With(ReferenceOutcome outcome)
    {
        bool isInside = outcome.Measured >= outcome.Expected.Low && outcome.Measured <= outcome.Expected.High;
        uint misses = ((Misses << 1) | (isInside ? 0u : 1)) % (1 << Window);
        (double error, double weight) = (outcome.Expected.Value - outcome.Measured, 1.0 / Math.Min(Count + 1, Averaged));
        return !outcome.Verdict.IsUsed() ? this with { Misses = misses } : new(
            Math.Min(Count + 1, Averaged), double.Lerp(Bias, error, weight), double.Lerp(MeanSquare, error * error, weight),
            double.Lerp(Coverage, isInside ? 1 : 0, weight), misses);
    }
}
