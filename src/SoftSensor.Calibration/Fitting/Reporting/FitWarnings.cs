using SoftSensor.Calibration.Reports;

namespace SoftSensor.Calibration.Fitting;

/// <summary>What a user should know about one output's fit.</summary>
internal static class FitWarnings
{
    private const double FlatR2 = 0.2;
    private const int RowsPerInput = 3;
    private const int FewRows = 10;

    public static IEnumerable<string> Of(OutputFit fit)
    {
        OutputData data = fit.Data;
        string name = data.Quantity.Name;
        if (data.IsConstant)
        {
            yield return $"The output {name} is constant, so the model is flat: it always gives {Figures.Round(data.Measured[0], 6)}.";
            yield break;
        }

        foreach (string warning in fit.Warnings)
        {
            yield return warning;
        }

        if (data.Rows.Length < Math.Max(FewRows, RowsPerInput * data.VaryingInputs.Length))
        {
            yield return $"{name} has only {data.Rows.Length} rows for {data.VaryingInputs.Length} input{(data.VaryingInputs.Length == 1 ? "" : "s")}, too few to trust the model or its scores. About ten rows for each input is usual.";
        }

        if (!(fit.Scores.R2 >= FlatR2))
        {
            yield return $"The inputs explain little of {name} (leave-one-out R² {Figures.Fixed(fit.Scores.R2, 2)}), so the model is nearly flat. Look for a missing input or wrong rows.";
        }

        if (fit.Suspects.Count > 0)
        {
            yield return $"{name} is far from what the other rows predict in {RowSelection.Describe([.. fit.Suspects.Select(index => data.Rows[index])])} (worst first). " +
                "Suspect rows are kept: 'softsensor diagnose' says more, and --exclude leaves rows out.";
        }
    }
}
