namespace SoftSensor.Calibration.Fitting;

/// <summary>The kind of model to fit.</summary>
public enum FitMethod
{
    /// <summary>An average of up to three nested models. It is the most accurate, and needs no tuning.</summary>
    Auto,

    /// <summary>A linear trend and a generalised exponential correlation, by maximum likelihood.</summary>
    Gp,

    /// <summary>Ordinary kriging on scaled inputs, with the variogram b + c rᵃ.</summary>
    Geostat,
}

/// <summary>What to fit to a table.</summary>
/// <param name="Inputs">The columns that the sensor will be given.</param>
/// <param name="Outputs">The columns that it will estimate.</param>
public sealed record FitOptions(IReadOnlyList<string> Inputs, IReadOnlyList<string> Outputs)
{
    /// <summary>The kind of model. The default is <see cref="FitMethod.Auto"/>.</summary>
    public FitMethod Method { get; init; }

    /// <summary>Chooses the rows from which a large table's parameters are estimated. A small table's fit does not depend on it.</summary>
    public int Seed { get; init; }

    /// <summary>Is told what the fit is doing, from any thread.</summary>
    public IProgress<string>? Progress { get; init; }

    /// <summary>The user's own choice of kriging model, which takes the place of <see cref="Method"/>.</summary>
    internal KrigingRecipe? Recipe { get; init; }

    /// <summary>Conditions such as speed=2000 or speed=1900..2100, which every row that is used must meet.</summary>
    internal IReadOnlyList<string> Where { get; init; } = [];

    /// <summary>Rows to leave out, counted from 1, such as 17 or 20-25.</summary>
    internal IReadOnlyList<string> Exclude { get; init; } = [];

    /// <summary>Outputs that may go below zero although the table never does.</summary>
    internal IReadOnlyList<string> Signed { get; init; } = [];

    /// <summary>Outputs that cannot go below zero although some measurements do.</summary>
    internal IReadOnlyList<string> NonNegative { get; init; } = [];
}
