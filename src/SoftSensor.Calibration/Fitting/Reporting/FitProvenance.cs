using SoftSensor.Calibration.Reports;

namespace SoftSensor.Calibration.Fitting;

/// <summary>Says how a model was made. It holds no date or folder, so the same fit gives the same file.</summary>
internal static class FitProvenance
{
    public static IEnumerable<KeyValuePair<string, string>> Of(TrainingTable table, FitOptions options, KrigingRecipe? recipe, IEnumerable<OutputFit> fits)
    {
        (string Label, string Text)[] lines =
        [
            ("table", Path.GetFileName(table.Source.Source)),
            ("rows", $"{table.RowCount} of {table.Source.RowCount}"),
            ("where", string.Join(", ", options.Where)),
            ("excluded rows", string.Join(", ", options.Exclude)),
            ("method", recipe is null ? "auto" : Describe(recipe)),
            ("seed", $"{options.Seed}"),
            .. fits.SelectMany(Describe),
        ];
        return lines.Where(line => line.Text.Length > 0).Select(line => KeyValuePair.Create(line.Label, line.Text));
    }

    private static string Describe(KrigingRecipe recipe)
    {
        string?[] parts =
        [
            recipe.Name,
            recipe.Mean is { } mean ? $"known mean {Figures.Round(mean)}" : recipe.TrendDegree is { } degree ? $"trend of degree {degree}" : null,
            recipe.Drifts.Count > 0 ? $"drift {string.Join(' ', recipe.Drifts)}" : null,
            recipe.Block.Count > 0 ? $"block {string.Join(' ', recipe.Block)}" : null,
            recipe.Distance switch { DistanceKind.Scaled => "scaled distance", DistanceKind.Raw => "raw distance", _ => null },
            $"by {recipe.Estimation.ToString().ToUpperInvariant()}",
        ];
        return string.Join(", ", parts.OfType<string>());
    }

    private static IEnumerable<(string, string)> Describe(OutputFit fit) =>
    [
        ($"{fit.Data.Quantity.Name} model", fit.Description),
        ($"{fit.Data.Quantity.Name} leave-one-out",
            $"R² {Figures.Fixed(fit.Scores.R2, 4)}, RMSE {Figures.Round(fit.Scores.Rmse)}, coverage {Figures.Percent(fit.Scores.Coverage)}, {fit.Scores.Count} rows"),
    ];
}
