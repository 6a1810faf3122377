using SoftSensor.Calibration.Reports;

namespace SoftSensor.Calibration.Validation;

/// <summary>Says in plain words what an output's scores mean.</summary>
internal static class ScoreVerdict
{
    private const double Nominal = 0.95, PoorCoverage = 0.85, MinChance = 0.02;
    private const double GoodR2 = 0.8, FairR2 = 0.5;

    // A bias matters once it is this share of the error, and this many of its own standard errors.
    private const double NotableBiasShare = 0.3, BiasStandardErrors = 3;

    public static bool CoversTooFew(Scores scores) => scores.Coverage < Nominal - Chance(scores);

    public static (Tone Tone, string Text) Of(Quantity output, Scores scores, string scored = "measurements")
    {
        if (scores.Count == 0)
        {
            return (Tone.Poor, $"No row has both a measured value and an estimate of {output.Name}.");
        }

        (Tone Tone, string Text)[] findings = [Accuracy(output, scores), Intervals(scores, scored), .. Offset(output, scores)];
        string text = string.Join(' ', findings.OrderByDescending(finding => finding.Tone).Select(finding => finding.Text));
        return (findings.Max(finding => finding.Tone), $"For {output.Name}, {char.ToLowerInvariant(text[0])}{text[1..]}");
    }

    private static (Tone, string) Accuracy(Quantity output, Scores scores)
    {
        string error = $"a typical error of {Amount(scores.Rmse, output)}";
        return scores.R2 switch
        {
            double.NaN => (Tone.Good, $"The estimates have {error}."),
            <= 0 => (Tone.Poor, $"The model does no better than the mean of the measurements, with {error}."),
            _ => (scores.R2 >= GoodR2 ? Tone.Good : scores.R2 >= FairR2 ? Tone.Caution : Tone.Poor,
                $"The model explains {Figures.Percent(scores.R2)} of the variation, with {error}."),
        };
    }

    // Chance alone moves the coverage of a short table, so only a shortfall beyond that counts.
    private static double Chance(Scores scores) => Math.Max(MinChance, 2 * Math.Sqrt(Nominal * (1 - Nominal) / scores.Count));

    private static (Tone, string) Intervals(Scores scores, string scored)
    {
        double chance = Chance(scores);
        string held = $"The 95% intervals hold {Figures.Percent(scores.Coverage)} of the {scores.Count} {scored}";
        return CoversTooFew(scores)
            ? (scores.Coverage < PoorCoverage - chance ? Tone.Poor : Tone.Caution, $"{held}, so they are too narrow here.")
            : scores.Coverage > Nominal + chance ? (Tone.Good, $"{held}, so they are on the wide side.")
            : (Tone.Good, $"{held}, about as they should.");
    }

    private static IEnumerable<(Tone, string)> Offset(Quantity output, Scores scores) =>
        Math.Abs(scores.Bias) is var bias && bias > scores.Rmse * Math.Max(NotableBiasShare, BiasStandardErrors / Math.Sqrt(scores.Count))
            ? [(Tone.Caution, $"The model reads {Amount(bias, output)} too {(scores.Bias > 0 ? "high" : "low")} on average.")]
            : [];

    public static string Amount(double value, Quantity output) => $"{Figures.Round(value, 3)} {output.Unit}".TrimEnd();

    /// <summary>Adds what every report on scores starts with: the verdicts, the warnings and the table.</summary>
    public static ReportPage Summary(
        this ReportPage page, IReadOnlyList<(Quantity Output, Scores Scores)> outputs, IEnumerable<CalibrationWarning> warnings,
        string scored = "measurements", string? caveat = null)
    {
        foreach ((Tone tone, string text) in outputs.Select(output => Of(output.Output, output.Scores, scored)))
        {
            page.Verdict(caveat is not null && tone == Tone.Good ? Tone.Caution : tone, caveat + text);
        }

        return page.Warnings(warnings).Table(ScoreTable.Header, outputs.Select(output => ScoreTable.Row(output.Output, output.Scores)));
    }
}
