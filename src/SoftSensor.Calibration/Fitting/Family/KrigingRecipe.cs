namespace SoftSensor.Calibration.Fitting;

/// <summary>How the distance between two rows is measured.</summary>
internal enum DistanceKind
{
    /// <summary>Each input has its own range.</summary>
    PerInput,

    /// <summary>One range, in standard deviations of the inputs.</summary>
    Scaled,

    /// <summary>One range, in the table's own unit, as on a map.</summary>
    Raw,
}

/// <summary>How the parameters that are not fixed are found.</summary>
internal enum EstimationKind
{
    Reml,
    Ml,

    /// <summary>Weighted least squares on the experimental variogram.</summary>
    Wls,
}

/// <summary>One member of the kriging family, as the flags of <c>fit</c> describe it.</summary>
internal sealed record KrigingRecipe
{
    public static KrigingRecipe Gp { get; } = new() { Name = "gp", Covariance = "generalised-exponential", TrendDegree = 1, Estimation = EstimationKind.Ml, HasPriors = true };

    /// <summary>The variogram's b is taken as noise. Away from the data that predicts as a nugget does, and it allows repeated points.</summary>
    public static KrigingRecipe Geostat { get; } = new() { Name = "geostat", Covariance = "power", Distance = DistanceKind.Scaled };

    public string Name { get; init; } = "kriging";

    /// <summary>Names of families joined by +, or null for the default.</summary>
    public string? Covariance { get; init; }

    /// <summary>The polynomial trend's degree, or null for the least that the covariance allows.</summary>
    public int? TrendDegree { get; init; }

    /// <summary>The known mean of simple kriging.</summary>
    public double? Mean { get; init; }

    /// <summary>Inputs that enter the trend and not the covariance.</summary>
    public IReadOnlyList<string> Drifts { get; init; } = [];

    public DistanceKind Distance { get; init; }

    public EstimationKind Estimation { get; init; }

    /// <summary>Parameters to hold, as NAME=VALUE in the table's units.</summary>
    public IReadOnlyList<string> Fixed { get; init; } = [];

    /// <summary>The sides of a block to average over, as INPUT=WIDTH.</summary>
    public IReadOnlyList<string> Block { get; init; } = [];

    /// <summary>Cheap outputs that help the others.</summary>
    public IReadOnlyList<string> Cokriged { get; init; } = [];

    /// <summary>Whether weak priors keep the ranges sensible where the data say little.</summary>
    public bool HasPriors { get; init; }

    /// <summary>The recipe of a paper's method, or null for <see cref="FitMethod.Auto"/>, which has none.</summary>
    public static KrigingRecipe? For(FitMethod method) => method switch
    {
        FitMethod.Auto => null,
        FitMethod.Gp => Gp,
        FitMethod.Geostat => Geostat,
        _ => throw new ArgumentOutOfRangeException(nameof(method)),
    };
}
