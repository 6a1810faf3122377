namespace SoftSensor.Kriging;

/// <summary>Finds a family's shape.</summary>
internal static class Shapes
{
    /// <exception cref="KrigingException">No shape is known for the family.</exception>
    public static TResult WithShape<TResult>(this CovarianceFamily family, IShapeUser<TResult> user) => family switch
    {
        CovarianceFamily.Nugget => user.Use<NuggetShape>(),
        CovarianceFamily.Spherical => user.Use<SphericalShape>(),
        CovarianceFamily.Exponential => user.Use<ExponentialShape>(),
        CovarianceFamily.Gaussian => user.Use<GaussianShape>(),
        CovarianceFamily.SquaredExponential => user.Use<SquaredExponentialShape>(),
        CovarianceFamily.Matern32 => user.Use<Matern32Shape>(),
        CovarianceFamily.Matern52 => user.Use<Matern52Shape>(),
        CovarianceFamily.GeneralisedExponential => user.Use<GeneralisedExponentialShape>(),
        CovarianceFamily.Linear => user.Use<LinearShape>(),
        CovarianceFamily.Power => user.Use<PowerShape>(),
        CovarianceFamily.Cubic => user.Use<CubicShape>(),
        CovarianceFamily.Quintic => user.Use<QuinticShape>(),
        _ => throw new KrigingException($"The {family} covariance is not a known family."),
    };

    /// <summary>The least degree of trend that makes a generalised covariance valid, or -1 for a proper one.</summary>
    public static int RequiredTrendDegree(this CovarianceFamily family) => family switch
    {
        CovarianceFamily.Linear or CovarianceFamily.Power => 0,
        CovarianceFamily.Cubic => 1,
        CovarianceFamily.Quintic => 2,
        _ => -1,
    };
}
