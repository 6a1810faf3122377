using System.CommandLine;
using System.Globalization;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Cli.Terminal;

namespace SoftSensor.Cli.Fitting;

/// <summary>The options of <c>fit</c> that choose a member of the kriging family.</summary>
internal sealed class MethodOptions
{
    private readonly Option<string> method = Choices.Of(
        "--method",
        "Choose the model automatically, use the preset gp or geostat, or describe it with the options below (kriging). "
            + "Those options also amend a preset. [default: auto, or kriging if one of them is given]",
        ["auto", "gp", "geostat", "kriging"]);

    private readonly Option<string> covariance = Flag.Of<string>(
        "--covariance",
        $"Use one or more of these, joined by +: {string.Join(", ", KrigingOptions.CovarianceNames)}. [default: matern52]",
        "a+b");

    private readonly Option<int?> trend =
        Flag.Of<int?>("--trend", "Fit a polynomial trend of this degree (universal kriging). [default: 0]", "0..3").Within(0, 3);

    private readonly Option<string> mean = Flag.Of<string>("--mean", "Take the output's mean as known (simple kriging).", "number");
    private readonly Option<string[]> drift = List("--drift", "Add these inputs, which the mean follows (external drift).", "a,b");

    private readonly Option<string> distance = Choices.Of(
        "--distance",
        "Give each input its own range, or use one range on the standardised (scaled) or unscaled (raw) inputs. [default: per-input]",
        ["per-input", "scaled", "raw"]);

    private readonly Option<string> estimate = Choices.Of(
        "--estimate",
        "Estimate the parameters by restricted or plain maximum likelihood, or by weighted least squares on the variogram. [default: reml]",
        ["reml", "ml", "wls"]);

    private readonly Option<string[]> fix =
        List("--fix", "Hold parameters at these values, in the table's units, such as range=900,noise=0.", "name=value");

    private readonly Option<string[]> block =
        List("--block", "Estimate the average over a block with these widths around each reading.", "input=width");

    private readonly Option<string[]> cokrige =
        List("--cokrige", "Improve the estimates with these related outputs, which are measured in more rows (cokriging).", "a,b");

    private Option[] Family => [covariance, trend, mean, drift, distance, estimate, fix, block, cokrige];

    public void AddTo(Command command) => command.AddGroup("Choosing the kriging model yourself", [method, .. Family]);

    /// <summary>The model that the options describe, or null for the automatic method. They amend gp and geostat too.</summary>
    public KrigingOptions? Read(ParseResult parsed)
    {
        Option? given = Family.FirstOrDefault(option => parsed.GetResult(option) is not null);
        return parsed.GetValue(method) switch
        {
            "auto" when given is not null =>
                throw new InvalidInputException(
                    $"--method auto makes its own choices, so it takes no {given.Name}. Leave out one of them."),
            "auto" or null when given is null => null,
            "gp" => Amend(KrigingOptions.Gp, parsed),
            "geostat" => Amend(KrigingOptions.Geostat, parsed),
            _ => Amend(new KrigingOptions(), parsed),
        };
    }

    private static Option<string[]> List(string name, string description, string form)
    {
        Option<string[]> option = CommonOptions.Names(name, description, required: false);
        option.HelpName = form;
        return option;
    }

    private static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : null;

    private static (string, double)[] Assignments(ParseResult parsed, Option<string[]> option)
    {
        return [.. (parsed.GetValue(option) ?? []).Select(Assignment)];

        // A text input's coordinate, such as fuel=gas, has a = of its own.
        (string, double) Assignment(string text) =>
            text.LastIndexOf('=') is > 0 and var at && Number(text[(at + 1)..]) is >= 0 and { } value
            ? (text[..at].Trim(), value)
            : throw new InvalidInputException($"{option.Name} takes NAME=NUMBER, with a decimal point and no minus sign, not '{text}'.");
    }

    private KrigingOptions Amend(KrigingOptions kriging, ParseResult parsed)
    {
        EstimationKind estimation = parsed.GetChoice<EstimationKind>(estimate) ?? kriging.Estimation;
        return kriging with
        {
            Covariance = parsed.GetValue(covariance) is { } sum ? KrigingOptions.ParseCovariance(sum) : kriging.Covariance,
            TrendDegree = parsed.GetValue(trend) ?? kriging.TrendDegree,
            Mean = parsed.GetValue(mean) is { } text
                ? Number(text) ?? throw new InvalidInputException($"--mean takes a number with a decimal point, not '{text}'.")
                : null,
            Drift = parsed.GetValue(drift) ?? [],
            Distance = parsed.GetChoice<DistanceKind>(distance)
                ?? (estimation == EstimationKind.Wls ? DistanceKind.Scaled : kriging.Distance),
            Estimation = estimation,
            Fixed = Assignments(parsed, fix),
            Block = Assignments(parsed, block),
            Cokriged = parsed.GetValue(cokrige) ?? [],
        };
    }
}
