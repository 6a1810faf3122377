namespace SoftSensor.Kriging;

/// <summary>The shape of a covariance term, as a function of the distance r measured in length scales.</summary>
public enum CovarianceFamily
{
    /// <summary>1 where r is 0, and 0 elsewhere: variation on a scale finer than the data, which is part of what is predicted.</summary>
    Nugget,

    /// <summary>1 - 1.5 r + 0.5 r³ up to r = 1, then 0. A valid covariance in up to three inputs.</summary>
    Spherical,

    /// <summary>exp(-r).</summary>
    Exponential,

    /// <summary>exp(-r²), as geostatistics writes it.</summary>
    Gaussian,

    /// <summary>exp(-r² / 2), as machine learning writes it.</summary>
    SquaredExponential,

    /// <summary>(1 + √3 r) exp(-√3 r).</summary>
    Matern32,

    /// <summary>(1 + √5 r + 5 r² / 3) exp(-√5 r).</summary>
    Matern52,

    /// <summary>exp(-Σ (|d| / length)^q), with an exponent q in (0, 2] for each input's difference d.</summary>
    GeneralisedExponential,

    /// <summary>-r: the linear variogram. It needs a trend with an unknown constant.</summary>
    Linear,

    /// <summary>-r^q, with one exponent q in (0, 2): the power variogram. It needs a trend with an unknown constant.</summary>
    Power,

    /// <summary>r³. It needs a trend of degree 1 or more.</summary>
    Cubic,

    /// <summary>-r⁵. It needs a trend of degree 2 or more.</summary>
    Quintic,
}
