using System.CommandLine;
using System.Globalization;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Cli.Terminal;
using SoftSensor.Regression;

namespace SoftSensor.Cli.Fitting;

/// <summary>The options of <c>fit</c> that choose a member of the kriging family.</summary>
internal sealed class MethodOptions
{
    private readonly Option<string> method = Choice("--method", "The kind of model. [default: auto, or kriging with any option from here to --cokrige]", "auto", "gp", "geostat", "kriging");
    private readonly Option<string> covariance = new("--covariance") { Description = $"Any of these, joined by +: {string.Join(", ", CovarianceNames.All)}. [default: matern52]", HelpName = "a+b" };
    private readonly Option<int?> trend = new Option<int?>("--trend") { Description = "The degree of a polynomial trend: universal kriging. [default: 0]", HelpName = "0..3" }.Within(0, RegressionModel.MaxTrendDegree);
    private readonly Option<string> mean = new("--mean") { Description = "The output's known mean: simple kriging.", HelpName = "number" };
    private readonly Option<string[]> drift = CommonOptions.Names("--drift", "Columns that the mean follows: external drift. They become inputs.", required: false);
    private readonly Option<string> distance = Choice("--distance", "A range for each input, one range for scaled inputs, or one in the table's unit. [default: per-input]", "per-input", "scaled", "raw");
    private readonly Option<string> estimate = Choice("--estimate", "REML, maximum likelihood, or weighted least squares on the variogram. [default: reml]", "reml", "ml", "wls");
    private readonly Option<string[]> fix = CommonOptions.Names("--fix", "Parameters to hold, in the table's units, such as range=900,noise=0.", required: false);
    private readonly Option<string[]> block = CommonOptions.Names("--block", "Estimate the average over a block with these widths around each reading.", required: false);
    private readonly Option<string[]> cokrige = CommonOptions.Names("--cokrige", "Cheap outputs, measured in more rows, that help the others.", required: false);
    private readonly Option[] family;

    public MethodOptions(Command command)
    {
        (fix.HelpName, block.HelpName) = ("name=value", "input=width");
        family = [covariance, trend, mean, drift, distance, estimate, fix, block, cokrige];
        foreach (Option option in family.Prepend(method))
        {
            command.Add(option);
        }
    }

    /// <summary>The recipe that the options describe, or null for the automatic method. They amend gp and geostat too.</summary>
    public KrigingRecipe? Recipe(ParseResult parsed)
    {
        Option? given = family.FirstOrDefault(option => parsed.GetResult(option) is not null);
        return parsed.GetValue(method) switch
        {
            "auto" when given is not null => throw new InvalidInputException($"--method auto makes its own choices, so it takes no {given.Name}. Leave out one of them."),
            "auto" or null when given is null => null,
            "gp" => Amend(KrigingRecipe.Gp, parsed),
            "geostat" => Amend(KrigingRecipe.Geostat, parsed),
            _ => Amend(new KrigingRecipe(), parsed),
        };
    }

    private static Option<string> Choice(string name, string description, params string[] choices) =>
        new Option<string>(name) { Description = description, HelpName = string.Join('|', choices) }.AcceptOnlyFromAmong(choices);

    private static double Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? number
            : throw new InvalidInputException($"--mean takes a number with a decimal point, not '{text}'.");

    private KrigingRecipe Amend(KrigingRecipe recipe, ParseResult parsed)
    {
        EstimationKind estimation = parsed.GetValue(estimate) is { } kind ? Enum.Parse<EstimationKind>(kind, ignoreCase: true) : recipe.Estimation;
        return recipe with
        {
            Covariance = parsed.GetValue(covariance) ?? recipe.Covariance,
            TrendDegree = parsed.GetValue(trend) ?? recipe.TrendDegree,
            Mean = parsed.GetValue(mean) is { } text ? Number(text) : null,
            Drifts = parsed.GetValue(drift) ?? [],
            Distance = parsed.GetValue(distance) is { } name
                ? Enum.Parse<DistanceKind>(name.Replace("-", "", StringComparison.Ordinal), ignoreCase: true)
                : estimation == EstimationKind.Wls ? DistanceKind.Scaled : recipe.Distance,
            Estimation = estimation,
            Fixed = parsed.GetValue(fix) ?? [],
            Block = parsed.GetValue(block) ?? [],
            Cokriged = parsed.GetValue(cokrige) ?? [],
        };
    }
}
