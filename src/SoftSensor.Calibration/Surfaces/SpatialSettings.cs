using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Fitting.Options;
using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Surfaces;

/// <summary>
/// A kriging model as a fit describes it, with the variogram that a survey fits it to. What it leaves open is worked out.
/// </summary>
internal sealed record SpatialSettings
{
    private const int MaxSphericalInputs = 3;

    /// <summary>The families that a variogram may be fitted with.</summary>
    public static IReadOnlyList<CovarianceFamily> Families { get; } =
    [
        CovarianceFamily.Spherical, CovarianceFamily.Exponential, CovarianceFamily.Gaussian, CovarianceFamily.Matern32,
        CovarianceFamily.Matern52, CovarianceFamily.Linear, CovarianceFamily.Power,
    ];

    /// <summary>Without a covariance, each family is tried. A likelihood refines the least-squares fit.</summary>
    public KrigingOptions Kriging { get; init; } = new() { Distance = DistanceKind.Raw, Estimation = EstimationKind.Wls };

    public int Bins { get; init; } = 15;

    public double? Cutoff { get; init; }

    public VariogramEstimator Estimator { get; init; }

    /// <summary>The degree of the trend. The variogram is that of the residuals from it.</summary>
    public int Degree => Kriging.TrendDegree ?? 0;

    /// <summary>The value at which one of <see cref="ParameterNames"/> is held, if it is.</summary>
    public double? Fixed(string name) => Kriging.Fixed.Where(held => held.Name == name).Select(held => (double?)held.Value).LastOrDefault();

    /// <summary>The families that are still open, given what else is settled.</summary>
    public IEnumerable<CovarianceFamily> OpenFamilies(int dimension) =>
        (Kriging.Covariance.Count > 0 ? Kriging.Covariance : Families).Where(family => Suits(family, dimension));

    private bool Suits(CovarianceFamily family, int dimension)
    {
        bool isUnbounded = family is CovarianceFamily.Linear or CovarianceFamily.Power;
        bool needsSill = Kriging.Mean is not null || Fixed(ParameterNames.Range) is not null || Kriging.Estimation == EstimationKind.Ml;
        return !(isUnbounded && needsSill)
            && (Fixed(ParameterNames.Exponent) is null || family == CovarianceFamily.Power)
            && (family != CovarianceFamily.Spherical || dimension <= MaxSphericalInputs);
    }
}
