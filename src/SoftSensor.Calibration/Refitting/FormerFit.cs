using System.Globalization;
using System.Text.RegularExpressions;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Refitting;

/// <summary>What a model tells of its own fit. One without a <see cref="FitRecipe"/> has only its provenance's words.</summary>
internal sealed class FormerFit(SensorModel whole)
{
    private readonly SensorModel model = whole.Fitted;
    private readonly FitRecipe? recipe = FitRecipe.Of(whole);

    public FitOptions Options()
    {
        Require.That(model.Spread is not null, "The model is a flow meter, which is not fitted to a table. Use 'softsensor flow build'.");
        string[] outputs = [.. model.Outputs.Select(output => output.Name)];
        return new FitOptions([.. model.Inputs.Select(input => input.Name), .. recipe?.Dropped ?? []], outputs)
        {
            Time = model.TimeColumn,
            Run = model.RunColumn,
            Memory = model.HasMemory ? FitMemory.Auto : FitMemory.None,
            Where = model.FormatVersion > 1 ? model.Conditions : [.. Found("where", "(?:^|, )(.+?)(?=, |$)").Select(Condition.Parse)],
            Seed = recipe?.Seed ?? (int)(Number("seed", "(.+)") ?? 0),
            Select = recipe is { Select: true },
            Compact = recipe is { Compact: true },
            KeepFaults = recipe is { KeepFaults: true },
            Signed = recipe?.Signed ?? [.. outputs.Where((_, output) => !model.IsNonNegative(output))],
            NonNegative = recipe?.NonNegative ?? [],
            Kriging = recipe?.Kriging ?? (Found("method", "^(gp|geostat|kriging),") is [string method] ? Kriging(method) : null),
            Define = whole.Formulas,
            Former = whole,
        };
    }

    /// <summary>What cannot be done as it was then.</summary>
    public IEnumerable<string> Differences(FitOptions options) => new (bool Holds, string Text)[]
    {
        (model.Provenance.ContainsKey("excluded rows"), $"The old fit left out rows {Line("excluded rows")} of {Line("table")}. "
            + "This fit does not. If you gave that table again, repeat FitOptions.Exclude too."),
        (recipe is null && !model.Provenance.ContainsKey("method"),
            "The old model does not say how it was fitted, so the default method is used."),
        (recipe is null && options.Kriging is { Mean: not null } or { Fixed.Count: > 0 },
            "The old model gives its known mean and fixed parameters to four digits only, and those are used."),
        (recipe is null && options.Kriging is { Cokriged.Count: > 0 },
            "The old model does not say which covariance or fixed parameters its cokriging had, so the defaults are used."),
    }.Where(difference => difference.Holds).Select(difference => difference.Text);

    /// <summary>An output's scores on the rows that its own fit left out, or NaN.</summary>
    public (double R2, double Rmse) Scores(string output) =>
        Array.Find([$"{output} leave-one-out", $"{output} points left out", $"{output} stretches left out"], model.Provenance.ContainsKey)
            is { } label
            ? (Number(label, "R² (.+?),") ?? double.NaN, Number(label, "RMSE (.+?),") ?? double.NaN)
            : (double.NaN, double.NaN);

    /// <summary>The rows of these tables that it was fitted to, counted from 0.</summary>
    public IEnumerable<int> RowsIn(TableStack tables)
    {
        // An older file has names and a count. If they cover every row, the name has more likely been used again for new data.
        int[] named = [.. tables.Tables.Zip(tables.Ranges)
            .Where(table => Line("table").Split(" + ").Contains(Path.GetFileName(table.First.Source)))
            .SelectMany(table => table.Second).Take((int)(Number("rows", "of (.+)") ?? 0))];
        return recipe?.Rows.In(tables, model) ?? (named.Length < tables.RowCount ? named : []);
    }

    private static (string, double) Assignment(string text) =>
        (text[..text.LastIndexOf('=')], double.Parse(text[(text.LastIndexOf('=') + 1)..], CultureInfo.InvariantCulture));

    private KrigingOptions Kriging(string method)
    {
        string found = model.Outputs.Select(output => $"{output.Name} model").MaxBy(label => Line(label).Length)!;
        string drift = $" {Found("method", ", drift (.+?), (?:block|scaled|raw|by) ").FirstOrDefault()} ";
        CovarianceFamily[] families = [.. Found(found, @"([a-z0-9-]+)(?:_\d)?\.variance=").SelectMany(KrigingOptions.ParseCovariance)];
        KrigingOptions preset = Array.Find([KrigingOptions.Gp, KrigingOptions.Geostat], known => known.Name == method) ?? new();
        return preset with
        {
            Covariance = families.Length > 0 ? families : preset.Covariance,
            TrendDegree = (int?)Number("method", @"trend of degree (\d)"),
            Mean = Number("method", "known mean (.+?),"),
            Drift = [.. model.Inputs.Select(input => input.Name).Where(name => drift.Contains($" {name} ", StringComparison.Ordinal))],
            Distance = Found("method", "(scaled|raw) distance") is [string kind] ? Enum.Parse<DistanceKind>(kind, true) : default,
            Estimation = Found("method", "by (ML|WLS)$") is [string way] ? Enum.Parse<EstimationKind>(way, true) : default,
            Block = [.. Found("method", @"(?:, block |\G )(.+?=[\dE.+-]+)").Select(Assignment)],
            Cokriged = Found(found, "rows of (.+?), with correlation"),

            // Beside a nugget, the fit holds the noise at 0 of its own accord.
            Fixed = [.. Found(found, @"(?:^|, )([^,]+) \(fixed\)").Select(Assignment)
                .Where(held => held != ("noise", 0) || !families.Contains(CovarianceFamily.Nugget))],
        };
    }

    private string Line(string label) => model.Provenance.GetValueOrDefault(label, "");

    private string[] Found(string label, string pattern) => [.. Regex.Matches(Line(label), pattern).Select(match => match.Groups[1].Value)];

    private double? Number(string label, string pattern) =>
        double.TryParse(Found(label, pattern).FirstOrDefault(), CultureInfo.InvariantCulture, out double number) ? number : null;
}
