using System.Numerics.Tensors;
using System.Text.Json;
using SoftSensor.Memory.Members;
using SoftSensor.Storage;

namespace SoftSensor.Memory.Linear;

/// <summary>A weighted sum of the lagged inputs.</summary>
/// <param name="weights">A weight on each, and then an offset.</param>
internal sealed class LinearMember(float[] weights) : Member
{
    public const string KindName = "linear";

    public float[] Weights => weights;

    public override string Kind => KindName;

    public override int StateCount => 0;

    public override double Reach => 0;

    public static LinearMember Read(JsonElement stored, int width) => new(stored.Field("weights").AsSingles(width));

    public override Opinion Advance(ReadOnlySpan<float> inputs, double steps, Span<double> state) =>
        new(TensorPrimitives.Dot(weights, inputs[..weights.Length]));

    public override void Write(Utf8JsonWriter writer) => writer.WriteSingles("weights", weights);
}
