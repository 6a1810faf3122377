using SoftSensor.Calibration.Validation;

namespace SoftSensor.Calibration.Fitting.Scoring;

/// <summary>What simpler models would achieve for one output of a log, scored as the model is. They show what it is worth.</summary>
/// <param name="Mean">The RMSE of always giving the mean.</param>
/// <param name="Linear">That of the linear member alone.</param>
internal sealed record Baselines(double Mean, double Linear)
{
    public static IReadOnlyList<string> Header { get; } = [.. ScoreTable.Header, "RMSE if linear", "RMSE of the mean"];

    public IReadOnlyList<string> Row(Quantity output, Scores scores) =>
        [.. ScoreTable.Row(output, scores), Figures.Round(Linear), Figures.Round(Mean)];
}
