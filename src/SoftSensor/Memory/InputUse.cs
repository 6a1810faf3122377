using System.Text.Json;
using SoftSensor.Storage;

namespace SoftSensor.Memory;

/// <summary>What one input is worth to a model, and how it was blank in the calibration. Immutable.</summary>
/// <param name="Effects">For each output, how far a standard deviation of the input moves it, on its standardised scale.</param>
/// <param name="BlankSteps">For how long it may be blank, or 0 if the calibration always had it.</param>
/// <param name="BlankChange">How many of its standard deviations it usually moves in that time.</param>
internal sealed record InputUse(double[] Effects, double BlankSteps, double BlankChange)
{
    public static InputUse Read(JsonElement stored, int outputs)
    {
        (double[] effects, double[] blanks) = (stored.Field("effects").AsNumbers(outputs), stored.Field("blanks").AsNumbers(2));
        return effects.Concat(blanks).All(number => number >= 0)
            ? new(effects, blanks[0], blanks[1])
            : throw new InvalidDataException("an input's effect or blanks are negative");
    }

    public void Write(Utf8JsonWriter writer)
    {
        writer.WriteNumbers("effects", Effects);
        writer.WriteNumbers("blanks", [BlankSteps, BlankChange]);
    }
}
