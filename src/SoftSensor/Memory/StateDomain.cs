using System.Text.Json;
using SoftSensor.Kriging;
using SoftSensor.Memory.Members;
using SoftSensor.Storage;

namespace SoftSensor.Memory;

/// <summary>The histories that one output was calibrated on, as points among the lagged inputs that matter to it. Immutable.</summary>
/// <param name="Taps">Which of the lagged inputs it looks at.</param>
/// <param name="Whitening">A lower triangle, row after row, after which distances are measured.</param>
/// <param name="Anchors">States of the calibration, whitened.</param>
/// <param name="Radius">How far from an anchor a state may be and still be like the calibration's.</param>
internal sealed record StateDomain(int[] Taps, double[] Whitening, PointSet Anchors, double Radius)
{
    public const int MaxTaps = 64, MaxAnchors = 2048;

    private readonly PackedColumns
        whitening = new(Taps, Taps.Length, (tap, axis) => tap <= axis ? Whitening[(axis * (axis + 1) / 2) + tap] : 0),
        anchors = new([.. Enumerable.Range(0, Taps.Length)], Anchors.Count, (axis, anchor) => Anchors[anchor][axis]);

    public static StateDomain Read(JsonElement stored, int width)
    {
        int[] taps = [.. stored.Field("taps").AsItems().Select(tap => tap.AsInteger(0, width - 1))];
        (double[] anchors, double radius) = (stored.Field("anchors").AsNumbers(), stored.Field("radius").AsNumber());
        bool isWhole = taps.Length is > 0 and <= MaxTaps && anchors.Length % taps.Length == 0;
        return isWhole && anchors.Length / taps.Length is > 0 and <= MaxAnchors && radius > 0
            ? new(
                taps,
                stored.Field("whitening").AsNumbers(taps.Length * (taps.Length + 1) / 2),
                PointSet.FromRows([.. anchors.Chunk(taps.Length)]),
                radius)
            : throw new InvalidDataException("an output's known histories are incomplete or too many");
    }

    /// <summary>How far the lagged inputs are from the nearest anchor.</summary>
    public double Distance(ReadOnlySpan<float> states)
    {
        Span<float> whitened = stackalloc float[whitening.PaddedCount];
        whitening.Multiply(states, whitened);
        return anchors.LeastDistance(whitened);
    }

    public void Write(Utf8JsonWriter writer)
    {
        writer.WriteNumbers("taps", [.. Taps]);
        writer.WriteNumbers("whitening", Whitening);
        writer.WriteNumber("radius", Radius);
        writer.WriteNumbers("anchors", Anchors.Coordinates);
    }
}
