using System.CommandLine;
using System.Text.Json;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Fitting.Options;
using SoftSensor.Calibration.Surfaces;
using SoftSensor.Cli.Terminal;
using SoftSensor.Kriging;
using static SoftSensor.Figures;

namespace SoftSensor.Cli.Surfaces;

/// <summary>The options that shape a variogram and its model, and how a fitted model is printed.</summary>
internal sealed class SpatialOptions(Option<int> degree)
{
    private static readonly string[] Families = [.. SpatialSettings.Families.Select(FamilyNames.Of)];

    private readonly Option<int> bins =
        Flag.Of<int>("--bins", "Group the pairs into this many distance classes.", "N").Default(new SpatialSettings().Bins).Within(1, 1000);
    private readonly Option<double?> cutoff =
        Number("--cutoff", "Leave out pairs that are further apart than this. [default: half the data's diagonal]");
    private readonly Option<bool> robust = Flag.Of<bool>("--robust", "Fit models to the robust variogram rather than the classical one.");
    private readonly Option<string> model = Flag.Of<string>(
        "--model", $"Fit one of {string.Join(", ", Families)}. [default: all, best fit first]", "family").AcceptOnlyFromAmong(Families);

    private readonly Option<double?> nugget = Number("--nugget", "Fix the nugget, which is real variation over very short distances.");
    private readonly Option<double?> sill = Number("--sill", "Fix the partial sill, or the coefficient of a linear or power model.");
    private readonly Option<double?> range = Number("--range", "Fix the range.");
    private readonly Option<double?> exponent = Number("--exponent", "Fix the power model's exponent.");
    private readonly Option<double?> noise = Number("--noise", "Fix the variance of measurement error, which a map smooths away.");

    public static IReadOnlyList<string> Header { get; } =
        ["model", "nugget", "sill", "range", "exponent", "noise", "misfit", "leave-one-out MSE"];

    public static string[] Row(SpatialModel fitted, double error) =>
        [
            fitted.Name,
            .. new[] { fitted.Nugget, fitted.Sill, fitted.Range, fitted.Exponent, fitted.Noise, fitted.Objective, error }.Select(
                value => Round(value)),
        ];

    public static void WriteFields(Utf8JsonWriter writer, SpatialModel fitted, double error)
    {
        writer.WriteString("family", fitted.Name);
        writer.WriteFigure("nugget", fitted.Nugget);
        writer.WriteFigure("sill", fitted.Sill);
        writer.WriteFigure("range", fitted.Range);
        writer.WriteFigure("exponent", fitted.Exponent);
        writer.WriteFigure("noise", fitted.Noise);
        writer.WriteFigure("misfit", fitted.Objective);
        writer.WriteFigure("looMse", error);
    }

    public void AddTo(Command command, params Option[] further)
    {
        command.AddGroup("The variogram", degree, bins, cutoff, robust);
        command.AddGroup("The model", [model, nugget, sill, range, exponent, noise, .. further]);
    }

    public SpatialSettings Read(ParseResult parsed) => new()
    {
        Bins = parsed.GetValue(bins),
        Cutoff = parsed.GetValue(cutoff),
        Estimator = parsed.GetValue(robust) ? VariogramEstimator.Robust : VariogramEstimator.Classical,
        Kriging = new SpatialSettings().Kriging with
        {
            TrendDegree = parsed.GetValue(degree),
            Covariance = parsed.GetValue(model) is { } name ? KrigingOptions.ParseCovariance(name) : [],
            Fixed =
            [
                .. new[] { nugget, sill, range, exponent, noise }
                    .Where(option => parsed.GetValue(option) is not null)
                    .Select(option => (option.Name.TrimStart('-'), parsed.GetValue(option) ?? 0)),
            ],
        },
    };

    private static Option<double?> Number(string name, string description) =>
        Flag.Of<double?>(name, description, "number").Within(0, 1e100);
}
