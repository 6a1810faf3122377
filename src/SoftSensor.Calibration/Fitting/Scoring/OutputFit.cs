using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Validation;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Scoring;

/// <summary>One output's model, with the evidence for it.</summary>
/// <param name="Data">What it was fitted to.</param>
/// <param name="Model">What is stored.</param>
/// <param name="LeftOut">Each row as estimated from the others.</param>
internal sealed record OutputFit(OutputData Data, OutputModel Model, Estimate[] LeftOut)
{
    public Scores Scores { get; } = Scores.Of(Data.Measured, LeftOut);

    /// <summary>The rows that disagree with the rest, worst first, as indices into <see cref="Data"/>.</summary>
    public IReadOnlyList<int> Suspects { get; init; } = [];

    /// <summary>The fit that a compact one was copied from.</summary>
    public OutputFit? Full { get; init; }

    /// <summary>What was left out with each row.</summary>
    public HoldOut ScoredBy { get; init; }

    /// <summary>The parameters that were found, in words.</summary>
    public string Description { get; init; } = "constant";

    public IReadOnlyList<CalibrationWarning> Warnings { get; init; } = [];
}
