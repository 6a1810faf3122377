using System.Runtime.InteropServices;
using System.Text.Json;
using SoftSensor.Signals.Timing;
using SoftSensor.Storage;

namespace SoftSensor.Tracking;

/// <summary>
/// Integrates an asset's estimates over time. Each reading stands for half the time to either neighbour, which is the
/// trapezoid rule where both are usable. The interval's ends are integrated too, because a model's error at one operating
/// point is the same all day and does not average out.
/// </summary>
internal sealed class Totals(IReadOnlyList<Quantity> outputs)
{
    private readonly IReadOnlyList<Quantity> outputs = outputs;
    private readonly Estimate[] sums = new Estimate[outputs.Count];
    private readonly Estimate[] previous = [.. outputs.Select(_ => Estimate.None)];
    private double uncounted;

    public ReadOnlySpan<Estimate> Sums => sums;

    public double UncountedSeconds => uncounted;

    /// <param name="step">The time since the last reading.</param>
    /// <param name="estimates">The reading's estimates, with none for an output that is bad.</param>
    public void Add(in TimeStep step, ReadOnlySpan<Estimate> estimates)
    {
        if (step.VoidsTotals)
        {
            Array.Clear(sums);
            uncounted = 0;
        }

        uncounted = Math.Max(0, uncounted + step.UncountedSeconds);
        if (step.Kind != StepKind.Older)
        {
            Count(step.CountedSeconds / 2, previous);
            Count(step.CountedSeconds / 2, estimates);
            estimates.CopyTo(previous);
        }
    }

    public void Exchange(Action<Span<double>> exchange)
    {
        exchange(new(ref uncounted));
        exchange(MemoryMarshal.Cast<Estimate, double>(sums.AsSpan()));
        exchange(MemoryMarshal.Cast<Estimate, double>(previous.AsSpan()));
    }

    public void Write(Utf8JsonWriter writer)
    {
        writer.WriteStartObject();
        writer.WriteNumber("uncounted", uncounted);
        writer.WriteObjects("outputs", Enumerable.Range(0, sums.Length), output =>
        {
            StoredQuantity.Write(writer, outputs[output]);
            writer.WriteNumbers("total", [sums[output].Value, sums[output].Low, sums[output].High]);
            (double value, double low, double high) = previous[output];
            writer.WriteNumbers("previous", double.IsNaN(value) ? [] : [value, low, high]);
        });
        writer.WriteEndObject();
    }

    /// <summary>Takes up the totals of the outputs that have the same name and unit.</summary>
    /// <exception cref="InvalidDataException">The state is damaged.</exception>
    public void Read(JsonElement state)
    {
        // Format 2 says for all outputs together that the last reading had no estimate.
        bool hadNone = state.OptionalField("hasPrevious")?.GetBoolean() == false;
        uncounted = state.Field("uncounted").AsNumber();
        ILookup<Quantity, JsonElement> saved = state.Field("outputs").AsItems().ToLookup(StoredQuantity.Read);
        for (int output = 0; output < sums.Length; output++)
        {
            (sums[output], previous[output]) = saved[outputs[output]]
                .Select(item => (Total: item.Field("total"), Previous: item.Field("previous")))
                .Select(item => (
                    ReadEstimate(item.Total), hadNone || item.Previous.AsNumbers() is [] ? Estimate.None : ReadEstimate(item.Previous)))
                .FirstOrDefault();
        }
    }

    private static Estimate ReadEstimate(JsonElement value)
    {
        double[] numbers = value.AsNumbers(3);
        return new Estimate(numbers[0], numbers[1], numbers[2]);
    }

    private void Count(double seconds, ReadOnlySpan<Estimate> estimates)
    {
        bool lacksAny = false;
        for (int output = 0; output < estimates.Length; output++)
        {
            (Estimate sum, Estimate rate) = (sums[output], estimates[output]);
            lacksAny |= double.IsNaN(rate.Value);
            sums[output] = double.IsNaN(rate.Value) ? sum
                : new Estimate(sum.Value + (seconds * rate.Value), sum.Low + (seconds * rate.Low), sum.High + (seconds * rate.High));
        }

        uncounted += lacksAny ? seconds : 0;
    }
}
