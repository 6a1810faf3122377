using System.Text.Json;

namespace SoftSensor.Mqtt.Tests.Serving;

/// <summary>
/// A model whose estimate shows what it was given: the inputs 1 and 2 give 1002, give or take 2. Each further output is
/// twice the one before.
/// </summary>
internal sealed class PlaceValueModel(string inputs = "rpm,load", string outputs = "NOx", double shift = 0)
    : SensorModel(new ModelHeader(Quantities(inputs, null), Quantities(outputs, "mg/m³"), []))
{
    internal override string Kind => "place-value";

    public override Estimator CreateEstimator() => new Adder(this, shift);

    internal override bool IsNonNegative(int output) => true;

    internal override double[] TypicalReading() => new double[Inputs.Count];

    internal override void WriteParameters(Utf8JsonWriter writer) => writer.WriteNumberValue(shift);

    private static IEnumerable<Quantity> Quantities(string names, string unit) => names.Split(',').Select(name => name.Split('='))
        .Select(parts => new Quantity(parts[0], unit) { Levels = parts is [_, var levels] ? levels.Split('|') : null });

    private sealed class Adder(SensorModel model, double shift) : Estimator(model, model.Inputs.Count)
    {
        private readonly string[] missing = [.. model.Inputs.Select(input => "input_missing:" + input.Name)];

        private protected override Quality Evaluate(ReadOnlySpan<double> inputs, Span<Estimate> estimates)
        {
            double value = 0;
            for (int i = 0; i < inputs.Length; i++)
            {
                value = (1000 * value) + inputs[i];
                if (!double.IsFinite(inputs[i]))
                {
                    Raise(missing[i]);
                }
            }

            value += shift;
            for (int output = 0; output < estimates.Length; output++, value *= 2)
            {
                estimates[output] = new Estimate(value, value - 2, value + 2);
            }

            return Flags.IsEmpty ? Quality.Good : Quality.Bad;
        }
    }
}
