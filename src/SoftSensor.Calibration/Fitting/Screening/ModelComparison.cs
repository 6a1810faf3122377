namespace SoftSensor.Calibration.Fitting.Screening;

/// <summary>What one row does to one model.</summary>
/// <param name="With">The leave-one-out R² when fitted with the row.</param>
/// <param name="Without">The same without it. Other suspects are left out of both, unless the Gaussian process foresees them.</param>
/// <param name="Residual">The row's own leave-one-out residual.</param>
internal readonly record struct ModelEffect(double With, double Without, double Residual)
{
    private const double SpoilingLoss = 0.05;

    public double Loss => Without - With;

    public bool IsSpoiled => Loss > SpoilingLoss;
}

/// <summary>
/// The test of Castric et al.: a point that spoils the geostatistical model alone is atypical, and
/// one that spoils the Gaussian process too is an outlier.
/// </summary>
internal sealed record ModelComparison(ModelEffect Geostat, ModelEffect Gp)
{
    public bool SpoilsBoth => Geostat.IsSpoiled && Gp.IsSpoiled;

    /// <summary>R² alone is fickle, so the Gaussian process must also have foreseen most of what the other missed.</summary>
    public bool SpoilsGeostatAlone =>
        Geostat.IsSpoiled && Gp.Loss < Geostat.Loss / 3 && Math.Abs(Gp.Residual) < Math.Abs(Geostat.Residual) / 3;
}
