using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Surfaces;

/// <summary>What a user has settled about a survey's variogram and trend. Whatever is null is worked out from the data.</summary>
internal sealed record SpatialSettings
{
    /// <summary>The families that a variogram may be fitted with.</summary>
    public static IReadOnlyList<CovarianceFamily> Families { get; } =
    [
        CovarianceFamily.Spherical, CovarianceFamily.Exponential, CovarianceFamily.Gaussian, CovarianceFamily.Matern32,
        CovarianceFamily.Matern52, CovarianceFamily.Linear, CovarianceFamily.Power,
    ];

    public int Bins { get; init; } = 15;

    public double? Cutoff { get; init; }

    public VariogramEstimator Estimator { get; init; }

    /// <summary>The degree of the trend. The variogram is that of the residuals from it.</summary>
    public int Degree { get; init; }

    public double? KnownMean { get; init; }

    public CovarianceFamily? Family { get; init; }

    public double? Nugget { get; init; }

    /// <summary>The partial sill, or the coefficient of a linear or power variogram.</summary>
    public double? Sill { get; init; }

    public double? Range { get; init; }

    public double? Exponent { get; init; }

    public double? Noise { get; init; }

    /// <summary>The likelihood that refines the least-squares fit, if any.</summary>
    public LikelihoodKind? Likelihood { get; init; }

    public static string NameOf(CovarianceFamily family) => family.ToString().ToLowerInvariant();

    /// <summary>The families that are still open, given what else is settled.</summary>
    public IEnumerable<CovarianceFamily> OpenFamilies(int dimension) => Families.Where(family => (Family ?? family) == family && family switch
    {
        CovarianceFamily.Linear or CovarianceFamily.Power =>
            KnownMean is null && Range is null && Likelihood != LikelihoodKind.Maximum && (Exponent is null || family == CovarianceFamily.Power),
        _ => Exponent is null && (family != CovarianceFamily.Spherical || dimension <= 3),
    });
}
