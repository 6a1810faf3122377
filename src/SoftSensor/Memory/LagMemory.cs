using System.Text.Json;
using SoftSensor.Storage;

namespace SoftSensor.Memory;

/// <summary>What one asset keeps for a <see cref="MemoryModel"/>. Times are in the model's usual steps.</summary>
internal sealed class LagMemory(MemoryModel model) : AssetMemory
{
    public MemoryRunner Runner { get; } = model.CreateRunner();

    /// <summary>For each output, the recent mean of its estimates and their recent distance from it.</summary>
    public double[] Recent { get; } = new double[2 * model.Outputs.Count];

    /// <summary>For each output, what references have shown of its unknown past.</summary>
    public StartError[] Starts { get; } = new StartError[model.Outputs.Count];

    public LastingFlags Flags { get; } = new(model.Inputs.Count);

    /// <summary>Each input's last usable value, for a model that can do without an input.</summary>
    public double[] Held { get; } = model.Uses is null ? [] : model.TypicalReading();

    /// <summary>The time since each of those.</summary>
    public double[] HeldAges { get; } = model.Uses is null ? [] : new double[model.Inputs.Count];

    /// <summary>Whether it has had a usable reading.</summary>
    public bool HasStarted { get; set; }

    /// <summary>The time since the last usable reading.</summary>
    public double Pending { get; set; }

    public double SinceStart { get; set; }

    /// <summary>The length of the gap that still matters most, or 0.</summary>
    public double Gap { get; set; }

    public double SinceGap { get; set; }

    public override bool NeedsMeasurement(int output) => Starts[output].Matters(model.Responses[output].WarmUp);

    public override void SetByMeasurement(int output, double residual)
    {
        (MemoryOutput response, StartError start) = (model.Responses[output], Starts[output]);
        double gain = start.Gain(response.WarmUp), change = gain * residual / response.Scaling.Scale;
        int first = model.Responses.Take(output).Sum(earlier => earlier.Blend.Parts.Length);
        double moved = Runner.Shift(first, response.Blend.Parts.Length, change);
        Starts[output] = start with { Offset = start.Offset + change - moved, KnownShare = double.Lerp(start.KnownShare, 1, gain) };

        // The jump is no transient, so it must not widen the interval.
        Recent[2 * output] += moved;
    }

    public override void DoubtMeasurement(int output) => Starts[output] = Starts[output] with { KnownShare = 0 };

    public void CopyTo(LagMemory other)
    {
        Runner.CopyTo(other.Runner);
        Recent.CopyTo(other.Recent, 0);
        Starts.CopyTo(other.Starts, 0);
        Held.CopyTo(other.Held, 0);
        HeldAges.CopyTo(other.HeldAges, 0);
        (other.HasStarted, other.Pending, other.SinceStart, other.Gap, other.SinceGap) = (HasStarted, Pending, SinceStart, Gap, SinceGap);
    }

    public override void Write(Utf8JsonWriter writer)
    {
        writer.WriteStartObject();
        writer.WriteBoolean("hasStarted", HasStarted);
        writer.WriteNumbers("clocks", [Pending, SinceStart, Gap, SinceGap]);
        writer.WriteNumbers("recent", Recent);
        writer.WriteNumbers("starts", [.. Starts.SelectMany(start => new[] { start.Offset, start.KnownShare, start.Doubt })]);
        if (Held.Length > 0)
        {
            writer.WriteNumbers("held", Held);
            writer.WriteNumbers("heldAges", HeldAges);
        }

        Runner.Write(writer);
        Flags.Write(writer);
        writer.WriteEndObject();
    }

    public override void Read(JsonElement state)
    {
        double[] clocks = state.Field("clocks").AsNumbers(4);
        (Pending, SinceStart, Gap, SinceGap) = clocks.Min() >= 0
            ? (clocks[0], clocks[1], clocks[2], clocks[3])
            : throw new InvalidDataException("it has a negative time");
        HasStarted = state.Field("hasStarted").GetBoolean();
        state.Field("recent").AsNumbers(Recent.Length).CopyTo(Recent, 0);
        double[] starts = state.OptionalField("starts")?.AsNumbers(StartError.Numbers * Starts.Length) ?? [];
        foreach ((int output, double[] start) in starts.Chunk(StartError.Numbers).Index())
        {
            Starts[output] = new StartError(start[0], Math.Clamp(start[1], 0, 1), Math.Abs(start[2]));
        }

        if (Held.Length > 0)
        {
            state.Field("held").AsNumbers(Held.Length).CopyTo(Held, 0);
            state.Field("heldAges").AsNumbers(Held.Length).CopyTo(HeldAges, 0);
        }

        Runner.Read(state);
        Flags.Read(state, model.LastingFlagPlaces);
    }
}
