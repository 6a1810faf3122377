using System.Runtime.CompilerServices;

namespace SoftSensor.Flow;

/// <summary>A relative correction of the flow. Every term has the flatness as a factor, so developed flow is left alone.</summary>
/// <param name="Plain">The coefficient of the flatness.</param>
/// <param name="ByTilt">Of the flatness times the tilt.</param>
/// <param name="ByFlatness">Of the flatness squared.</param>
/// <param name="ByWaviness">Of the flatness times the waviness.</param>
/// <param name="Limit">The largest correction that the library called for. None is larger.</param>
internal readonly record struct ShapeCorrection(double Plain, double ByTilt, double ByFlatness, double ByWaviness, double Limit)
{
    public ShapeCorrection Towards(in ShapeCorrection other, double share) => new(
        double.Lerp(Plain, other.Plain, share),
        double.Lerp(ByTilt, other.ByTilt, share),
        double.Lerp(ByFlatness, other.ByFlatness, share),
        double.Lerp(ByWaviness, other.ByWaviness, share),
        double.Lerp(Limit, other.Limit, share));

    /// <summary>The corrected bulk speed. Reversing every speed reverses it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Apply(in Signature reading)
    {
        // The tiny term only keeps zero flow from dividing zero by zero.
        double size = Math.Abs(reading.Bulk);
        double inverse = 1 / ((size * size) + 1e-200);
        double radial = ((ByFlatness * reading.Flatness) + (ByWaviness * reading.Waviness)) * reading.Bulk;
        double change = reading.Flatness * (Plain + (((ByTilt * size * Math.Sqrt(reading.TiltSquared)) + radial) * inverse));
        return reading.Bulk + double.MinNative(double.MaxNative(change, -Limit * size), Limit * size);
    }
}
