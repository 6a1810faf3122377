using System.Text.Json;

namespace SoftSensor.Drift;

/// <summary>One residual of a <see cref="ResidualField"/>.</summary>
/// <param name="Value">Measured less the model's own estimate, moved by the steps that have come since.</param>
/// <param name="Spread">The standard deviation that the model claimed for it.</param>
/// <param name="NoiseFactor">Multiplies its variance, so that a wild value counts for little.</param>
/// <param name="StepsAgo">How many steps of the level have come since.</param>
/// <param name="Seconds">When it was measured, or NaN.</param>
internal readonly record struct HeldResidual(double Value, double Spread, double NoiseFactor, int StepsAgo, double Seconds)
{
    public const int Numbers = 4;

    public static HeldResidual From(double[] numbers, double seconds) => numbers[1] > 0 && numbers[2] > 0
        ? new HeldResidual(numbers[0], numbers[1], numbers[2], (int)numbers[3], seconds)
        : throw new InvalidDataException("it has a negative spread");

    public void Write(Utf8JsonWriter writer)
    {
        foreach (double number in (ReadOnlySpan<double>)[Value, Spread, NoiseFactor, StepsAgo])
        {
            writer.WriteNumberValue(number);
        }
    }
}
