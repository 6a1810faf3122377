using System.Numerics;
using SoftSensor.Mqtt.Formats;

namespace SoftSensor.Mqtt.Serving.References;

/// <summary>A decoded reference that outlasts its message. Its inputs are empty if it holds none.</summary>
internal sealed record Reference(byte[] Id, byte[] Ts, double Seconds, DateTimeOffset Arrived, double[] Inputs, double[] Measured)
{
    /// <summary>With neither an id nor a time it has none, since a repeat cannot be told from a second measurement that agrees.</summary>
    public uint? Fingerprint { get; private init; }

    public static Reference Of(Reading reading, int inputCount, DateTimeOffset arrived)
    {
        (SignalValue[] inputs, SignalValue[] outputs) = (reading.Samples[..inputCount], reading.Samples[inputCount..]);
        double[] values = inputs.All(input => input.State == SignalState.Absent) ? [] : [.. inputs.Select(input => input.Value)];
        double[] measured = [.. outputs.Select(output => output.State == SignalState.Good ? output.Value : double.NaN)];
        return new(reading.Id.Span.ToArray(), reading.Ts.Span.ToArray(), reading.Seconds, arrived, values, measured)
        {
            Fingerprint = reading.Id.IsEmpty && reading.Ts.IsEmpty ? null : FingerprintOf(reading),
        };
    }

    // It is saved, so it cannot be HashCode, which differs from one process to the next.
    private static uint FingerprintOf(Reading reference)
    {
        byte[] labels = [.. reference.Id.Span, 0, .. reference.Ts.Span];
        return reference.Samples.Aggregate(
            labels.Aggregate(uint.MaxValue, BitOperations.Crc32C),
            (sum, sample) => BitOperations.Crc32C(sum, double.IsNaN(sample.Value) ? 1 : BitConverter.DoubleToUInt64Bits(sample.Value)));
    }
}
