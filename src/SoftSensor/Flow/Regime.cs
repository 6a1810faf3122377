using System.Runtime.CompilerServices;

namespace SoftSensor.Flow;

/// <summary>What one meter learned from a library about laminar or about turbulent flow. Speeds are in units of the bulk speed.</summary>
internal readonly record struct Regime
{
    /// <summary>Corrects nothing and objects to nothing: the start of a calibration.</summary>
    public static Regime Uncalibrated => new() { Lowest = -1e6, Highest = 1e6, MisfitLimit = 1e12, Shapes = KnownShapes.Any };

    public ShapeCorrection Correction { get; init; }

    public KnownShapes Shapes { get; init; }

    /// <summary>The variance of the flow's relative error that no reading reveals.</summary>
    public double UnseenVariance { get; init; }

    public double VariancePerFlatnessSquared { get; init; }

    public double VariancePerMisfit { get; init; }

    public double VariancePerCorrectionSquared { get; init; }

    /// <summary>The least that a good probe usually reads, as a multiple of what it would in developed flow.</summary>
    public double Lowest { get; init; }

    /// <summary>The most that a good probe usually reads, as a multiple of what it would in developed flow.</summary>
    public double Highest { get; init; }

    /// <summary>The misfit beyond which a reading is unlike any known flow.</summary>
    public double MisfitLimit { get; init; }

    /// <summary>The misfit that one good probe is expected to have for each unit of squared flatness and tilt.</summary>
    public double MisfitPerDistortion { get; init; }

    public Regime Towards(in Regime other, double share) => new()
    {
        Correction = Correction.Towards(other.Correction, share),
        Shapes = Shapes.Towards(other.Shapes, share),
        UnseenVariance = double.Lerp(UnseenVariance, other.UnseenVariance, share),
        VariancePerFlatnessSquared = double.Lerp(VariancePerFlatnessSquared, other.VariancePerFlatnessSquared, share),
        VariancePerMisfit = double.Lerp(VariancePerMisfit, other.VariancePerMisfit, share),
        VariancePerCorrectionSquared = double.Lerp(VariancePerCorrectionSquared, other.VariancePerCorrectionSquared, share),
        Lowest = double.Lerp(Lowest, other.Lowest, share),
        Highest = double.Lerp(Highest, other.Highest, share),
        MisfitLimit = double.Lerp(MisfitLimit, other.MisfitLimit, share),
        MisfitPerDistortion = double.Lerp(MisfitPerDistortion, other.MisfitPerDistortion, share),
    };

    /// <summary>The variance of the bulk speed that the reading's distortion accounts for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double VarianceOf(in ProfileFeatures reading) =>
        (UnseenVariance * reading.Bulk * reading.Bulk)
        + (VariancePerFlatnessSquared * reading.Flatness * reading.Flatness)
        + (VariancePerMisfit * reading.Misfit);
}
