namespace SoftSensor.Calibration.Fitting.Screening;

/// <summary>What one row does to one model.</summary>
/// <param name="With">The leave-one-out R² when fitted with the row.</param>
/// <param name="Without">The same without it. Other suspects are left out of both, unless the Gaussian process predicts them.</param>
/// <param name="Residual">The row's own leave-one-out residual.</param>
internal readonly record struct ModelEffect(double With, double Without, double Residual)
{
    private const double MinLoss = 0.05;

    public double Loss => Without - With;

    public bool IsDegraded => Loss > MinLoss;
}

/// <summary>
/// The test of Castric et al.: a point that degrades the geostatistical model alone is atypical, and
/// one that degrades the Gaussian process too is an outlier.
/// </summary>
internal sealed record ModelComparison(ModelEffect Geostat, ModelEffect Gp)
{
    public bool DegradesBoth => Geostat.IsDegraded && Gp.IsDegraded;

    /// <summary>R² alone is noisy, so the Gaussian process must also have predicted most of what the other missed.</summary>
    public bool DegradesGeostatAlone =>
        Geostat.IsDegraded && Gp.Loss < Geostat.Loss / 3 && Math.Abs(Gp.Residual) < Math.Abs(Geostat.Residual) / 3;
}
