using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Options;
using SoftSensor.Calibration.Validation;
using SoftSensor.Formulas;
using static System.FormattableString;

namespace SoftSensor.Calibration.Fitting.Scoring;

/// <summary>Says how a model was made. It holds no date or folder, so the same fit gives the same file.</summary>
internal static class FitProvenance
{
    /// <param name="tables">What was read.</param>
    /// <param name="rows">How many of their rows were used.</param>
    /// <param name="options">What was asked for.</param>
    /// <param name="findings">What the fit found.</param>
    public static IEnumerable<KeyValuePair<string, string>> Of(
        TableStack tables, int rows, FitOptions options, IEnumerable<(string, string)> findings)
    {
        (string Label, string Text)[] lines =
        [
            ("table", tables.FileNames),
            ("rows", $"{rows} of {tables.RowCount}"),
            ("time", options.Time ?? ""),
            ("delays", string.Join(", ", tables.Alignment?.Delays.Select(delay => Invariant($"{delay.Key} {delay.Value} s")) ?? [])),
            ("between samples", tables.Alignment?.Between?.ToString().ToLowerInvariant()
                ?? string.Join(", ", tables.Alignment?.Found.Select(way => $"{way.Key} {way.Value.ToString().ToLowerInvariant()}") ?? [])),
            .. FormulaSet.Provenance(new FitFormulas(options).All.Where(one => !options.Dropped.Lists(one.Name))),
            ("where", string.Join(", ", options.Where)),
            ("excluded rows", RowSelection.Ranges(options.Exclude)),
            ("selected inputs", options.Select ? $"{options.Inputs.Count} of {options.Inputs.Count + options.Dropped.Count}" : ""),
            ("dropped inputs", string.Join(", ", options.Dropped)),
            ("method", options.ChosenKriging is { } kriging ? Describe(kriging) : "auto"),
            ("seed", $"{options.Seed}"),
            .. findings,
        ];
        return lines.Where(line => line.Text.Length > 0).Select(line => KeyValuePair.Create(line.Label, line.Text));
    }

    private static string Describe(KrigingOptions kriging)
    {
        string?[] parts =
        [
            kriging.Name,
            kriging.Mean is { } mean ? $"known mean {Figures.Round(mean)}" : null,
            kriging.TrendDegree is { } degree ? $"trend of degree {degree}" : null,
            kriging.Drift.Count > 0 ? $"drift {string.Join(' ', kriging.Drift)}" : null,
            kriging.Block.Count > 0
                ? $"block {string.Join(' ', kriging.Block.Select(side => Invariant($"{side.Input}={side.Width}")))}"
                : null,
            kriging.Distance switch { DistanceKind.Scaled => "scaled distance", DistanceKind.Raw => "raw distance", _ => null },
            $"by {kriging.Estimation.ToString().ToUpperInvariant()}",
        ];
        return string.Join(", ", parts.OfType<string>());
    }

    public static string Describe(Scores scores) =>
        $"R² {Figures.Fixed(scores.R2, 4)}, RMSE {Figures.Round(scores.Rmse)}, "
            + $"coverage {Figures.Percent(scores.Coverage)}, {scores.Count} rows";

    public static IEnumerable<(string, string)> Findings(OutputFit fit) =>
    [
        ($"{fit.Data.Quantity.Name} model", fit.Description),
        .. CompactTrade.Of(fit).Select(trade => ($"{fit.Data.Quantity.Name} compact", trade)),
        ($"{fit.Data.Quantity.Name} {Label(fit.ScoredBy)}", Describe(fit.Scores)),
    ];

    private static string Label(HoldOut holdOut) => holdOut switch
    {
        HoldOut.Rows => "leave-one-out",
        HoldOut.Repeats => "points left out",
        _ => "stretches left out",
    };
}
