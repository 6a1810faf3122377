using SoftSensor.Calibration.Reports;

namespace SoftSensor.Calibration.Validation;

/// <summary>Says in plain words what an output's scores mean.</summary>
internal static class ScoreVerdict
{
    private const double Nominal = 0.95;

    public static (Tone Tone, string Text) Of(Quantity output, Scores scores)
    {
        if (scores.Count == 0)
        {
            return (Tone.Poor, $"{output.Name}: no row has both a measured value and an estimate.");
        }

        (Tone Tone, string Text)[] findings = [Accuracy(output, scores), Intervals(scores), .. Offset(output, scores)];
        return (findings.Max(finding => finding.Tone), $"{output.Name}: {string.Join(' ', findings.Select(finding => finding.Text))}");
    }

    private static (Tone, string) Accuracy(Quantity output, Scores scores)
    {
        string error = $"a typical error of {Amount(scores.Rmse, output)}";
        return scores.R2 switch
        {
            double.NaN => (Tone.Good, $"the estimates have {error}."),
            <= 0 => (Tone.Poor, $"the model does no better than the mean of the measurements, with {error}."),
            _ => (scores.R2 >= 0.8 ? Tone.Good : scores.R2 >= 0.5 ? Tone.Caution : Tone.Poor,
                $"the model explains {Figures.Percent(scores.R2)} of the variation, with {error}."),
        };
    }

    // Chance alone moves the coverage of a short table, so only a shortfall beyond that counts.
    private static (Tone, string) Intervals(Scores scores)
    {
        double chance = Math.Max(0.02, 2 * Math.Sqrt(Nominal * (1 - Nominal) / scores.Count));
        string held = $"Its 95% intervals hold {Figures.Percent(scores.Coverage)} of the {scores.Count} measurements";
        return scores.Coverage < Nominal - chance ? (scores.Coverage < 0.85 - chance ? Tone.Poor : Tone.Caution, $"{held}, so they are too narrow here.")
            : scores.Coverage > Nominal + chance ? (Tone.Good, $"{held}, so they are on the wide side.")
            : (Tone.Good, $"{held}, about as they should.");
    }

    private static IEnumerable<(Tone, string)> Offset(Quantity output, Scores scores) =>
        Math.Abs(scores.Bias) > scores.Rmse * Math.Max(0.3, 3 / Math.Sqrt(scores.Count))
            ? [(Tone.Caution, $"It reads {Amount(Math.Abs(scores.Bias), output)} too {(scores.Bias > 0 ? "high" : "low")} on average.")]
            : [];

    private static string Amount(double value, Quantity output) => $"{Figures.Round(value, 3)} {output.Unit}".TrimEnd();
}
