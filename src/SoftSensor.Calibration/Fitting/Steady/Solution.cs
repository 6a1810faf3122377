using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Steady;

/// <summary>What a method makes of an output, before its interval is calibrated.</summary>
/// <param name="Main">The model that gives the variance.</param>
/// <param name="Description">Its parameters, in words.</param>
internal sealed record Solution(Posterior Main, string Description)
{
    /// <summary>What <see cref="Main"/> was fitted through.</summary>
    public Warp Warp { get; init; } = Warp.None;

    /// <summary>False if the search for the parameters ran out of steps.</summary>
    public bool Converged { get; init; } = true;

    /// <summary>Unwarped models to average with, each with its share of the estimate.</summary>
    public IReadOnlyList<(Posterior Posterior, double Share)> Others { get; init; } = [];

    public double OthersShare => Math.Min(1, Others.Sum(other => other.Share));

    /// <summary>
    /// How many parameters were tuned to the rows, which makes leaving one out optimistic. With none, the model's own interval stands.
    /// </summary>
    public double TunedParameters { get; init; }

    /// <summary>Past this many rows, the variance comes from a few of them.</summary>
    public int MaxVarianceRows { get; init; } = RegressionModel.MaxPoints;

    public IReadOnlyList<CalibrationWarning> Warnings { get; init; } = [];

    /// <summary>The means that the same parameters give for some of the rows.</summary>
    public (Surface Main, Surface[] Others) MeansOn(int[] rows, FitJob job) =>
        (Main.MeanOn(rows, job), [.. Others.Select(other => other.Posterior.MeanOn(rows, job).Times(other.Share / OthersShare))]);
}
