using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Validation;

namespace SoftSensor.Calibration.Fitting.Scoring;

/// <summary>What a user should know about one output's fit.</summary>
internal static class FitWarnings
{
    private const double FlatR2 = 0.2;
    private const int RowsPerInput = 3;
    private const int FewRows = 10;

    public static int FewestPoints(int inputs) => Math.Max(FewRows, RowsPerInput * inputs);

    public static CalibrationWarning NotConverged(OutputData data) => new(
        FitWarningCodes.NotConverged,
        $"{data.Quantity.Name}: the search for the model's parameters did not converge. The scores hold for the model as it stands, "
        + "but fewer inputs or a simpler covariance may give a better one.");

    public static IEnumerable<CalibrationWarning> Of(OutputFit fit) =>
    [
        .. fit.Warnings, .. OfScores(fit.Data, fit.Scores), .. fit.Suspects.Count > 0 ? new[] { OfSuspects(fit) } : [],
        .. CompactTrade.Of(fit).Select(
            trade => new CalibrationWarning(FitWarningCodes.Compacted, $"{fit.Data.Quantity.Name}, compacted: {trade}")),
    ];

    public static IEnumerable<CalibrationWarning> OfScores(OutputData data, Scores scores)
    {
        string name = data.Quantity.Name;
        if (data.IsConstant)
        {
            yield return new(
                FitWarningCodes.ConstantOutput,
                $"The output {name} is constant, so the model is flat: it always gives {Figures.Round(data.Measured[0], 6)}.");
            yield break;
        }

        int inputs = data.VaryingInputs.Length;
        if (data.Rows.Length < FewestPoints(inputs))
        {
            yield return new(
                FitWarningCodes.FewRows,
                $"{name} has only {data.Rows.Length} rows for {inputs} input{(inputs == 1 ? "" : "s")}, " +
                "too few to trust the model or its scores. About ten rows for each input is usual.");
        }

        if (!(scores.R2 >= FlatR2))
        {
            yield return new(
                FitWarningCodes.PoorFit,
                $"The inputs explain little of {name} (R² {Figures.Fixed(scores.R2, 2)} on rows left out), " +
                "so the model is nearly flat. Look for a missing input or wrong rows.");
        }
    }

    private static CalibrationWarning OfSuspects(OutputFit fit) => new(
        FitWarningCodes.SuspectRows,
        $"{fit.Data.Quantity.Name} is far from what the other rows predict in "
        + $"{RowSelection.Describe([.. fit.Suspects.Select(index => fit.Data.Rows[index])])} (worst first). Suspect rows are kept.");
}
