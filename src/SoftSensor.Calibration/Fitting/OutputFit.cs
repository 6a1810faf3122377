using SoftSensor.Calibration.Validation;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting;

/// <summary>One output's model, with the evidence for it.</summary>
/// <param name="Data">What it was fitted to.</param>
/// <param name="Model">What is stored.</param>
/// <param name="LeftOut">Each row as estimated from the others.</param>
internal sealed record OutputFit(OutputData Data, OutputModel Model, Estimate[] LeftOut)
{
    public Scores Scores { get; } = Scores.Of(Data.Measured, LeftOut);

    /// <summary>The rows that disagree with the rest, worst first, as indices into <see cref="Data"/>.</summary>
    public IReadOnlyList<int> Suspects { get; init; } = [];

    /// <summary>The parameters that were found, in words.</summary>
    public string Description { get; init; } = "constant";

    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>What a method makes of an output, before its interval is calibrated.</summary>
/// <param name="Main">The model that gives the variance.</param>
/// <param name="Description">Its parameters, in words.</param>
internal sealed record Solution(Posterior Main, string Description)
{
    /// <summary>What <see cref="Main"/> was fitted through.</summary>
    public Warp Warp { get; init; } = Warp.None;

    /// <summary>The model to look for suspects with. It must not have discounted them already.</summary>
    public Posterior Screened { get; init; } = Main;

    /// <summary>Unwarped models to average with, each with its share of the estimate.</summary>
    public IReadOnlyList<(Posterior Posterior, double Share)> Others { get; init; } = [];

    public double SecondShare => Math.Min(1, Others.Sum(other => other.Share));

    /// <summary>How many parameters were tuned to the rows, which makes leaving one out optimistic. With none, the model's own interval stands.</summary>
    public double TunedParameters { get; init; }

    /// <summary>Past this many rows, the variance comes from a few of them.</summary>
    public int MostVarianceRows { get; init; } = RegressionModel.MaxPoints;

    public IReadOnlyList<string> Warnings { get; init; } = [];
}
