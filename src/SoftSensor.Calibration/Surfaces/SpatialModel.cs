using SoftSensor.Calibration.Fitting.Options;
using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Surfaces;

/// <summary>A nugget and one structure, fitted to a survey.</summary>
/// <param name="Model">What to krige with.</param>
/// <param name="Objective">The weighted squared misfit to the variogram, or NaN if a likelihood chose the parameters.</param>
internal sealed record SpatialModel(KrigingModel Model, double Objective)
{
    public CovarianceTerm Structure => (CovarianceTerm)Model.Covariance.Terms[1];

    public string Name => FamilyNames.Of(Structure.Family);

    public double Nugget => OrZero(Model.Parameters[0]);

    public double Sill => OrZero(Structure.Variance);

    public double Range => Structure.LengthScales is [var range] ? range.Value : double.NaN;

    public double Exponent => Structure.Exponents is [var exponent] ? exponent.Value : double.NaN;

    public double Noise => OrZero(Model.Noise);

    public double Semivariance(double distance) => Model.Noise.Value + Variogram.Semivariance(Model.Covariance, distance);

    /// <summary>An estimated variance stops just short of 0, so that the system stays solvable.</summary>
    private static double OrZero(Parameter variance) =>
        variance.IsEstimated && variance.Value <= variance.Lower * 1.001 ? 0 : variance.Value;
}
