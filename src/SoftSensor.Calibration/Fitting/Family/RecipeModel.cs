using SoftSensor.Kriging;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting;

/// <summary>Turns a recipe into a kriging model of standardised data, with its parameters where estimation starts.</summary>
internal sealed class RecipeModel
{
    private const int SpareRows = 2;
    private const double PriorSpread = 2;

    private readonly KrigingRecipe recipe;
    private readonly OutputData data;
    private readonly CovarianceFamily[] families;
    private readonly int[] coordinates, drifts;
    private readonly List<string> warnings = [];

    /// <param name="recipe">What the user asked for.</param>
    /// <param name="data">The output.</param>
    /// <param name="sample">The points that parameters are estimated from.</param>
    public RecipeModel(KrigingRecipe recipe, OutputData data, PointSet sample)
    {
        (this.recipe, this.data) = (recipe, data);
        families = CovarianceNames.Parse(recipe.Covariance ?? (recipe.Cokriged.Count > 0 ? "matern52+matern32" : "matern52"));
        drifts = [.. data.VaryingInputs.Where(input => recipe.Drifts.Contains(data.Inputs[input].Name, StringComparer.OrdinalIgnoreCase))];
        coordinates = [.. data.VaryingInputs.Except(drifts)];
        if (coordinates.Length == 0)
        {
            throw new InvalidInputException("Every input that varies is a --drift, which leaves none for the covariance. Add one to --inputs.");
        }

        if (coordinates.Length > 3 && families.Contains(CovarianceFamily.Spherical))
        {
            warnings.Add("The spherical covariance is valid in up to three inputs only, so variances may be too small. Prefer exponential or matern32.");
        }

        Trend wanted = WantedTrend();
        Terms = new TrendChoice(wanted, sample);
        if (Terms.Dropped.Count > 0)
        {
            string names = string.Join(", ", Terms.Dropped.Select(term => wanted.TermName(term, input => data.Inputs[input].Name)));
            warnings.Add($"{data.Quantity.Name}: the trend leaves out {names}, which these rows cannot tell from its other terms (inputs are collinear, or have few levels).");
        }
    }

    public TrendChoice Terms { get; }

    public NamedParameters Names => new(data, recipe.Distance);

    public IReadOnlyList<string> Warnings => warnings;

    /// <param name="reach">Multiplies the ranges that the search starts from.</param>
    public KrigingModel Start(double reach = 1)
    {
        // Only repeated points can tell noise from a nugget, so without them a nugget stands for both.
        int[]? repeat = FirstRepeat();
        bool noiseless = families.Contains(CovarianceFamily.Nugget) && repeat is null && data.Rows.Length <= RegressionModel.MaxPoints;
        Covariance covariance = Covariance.Sum(families.Select((family, index) => Term(family, reach / Math.Pow(3, index))));
        KrigingModel model = Names.Fix(new KrigingModel(covariance, Terms.Trend, noiseless ? 0 : Parameter.Estimated(0.05, 1e-8, 10)), recipe.Fixed);
        return model.Noise.Value > 0 ? model
            : repeat is not null ? throw new InvalidInputException($"With noise fixed at 0 a point has one value, but {RowSelection.Describe(repeat)} have the same inputs. Let the noise be estimated, or --exclude one.")
            : data.Rows.Length > RegressionModel.MaxPoints ? throw new InvalidInputException($"With noise fixed at 0 a model passes through every row, and it holds at most {RegressionModel.MaxPoints}. Let the noise be estimated.")
            : model;
    }

    private static int LeastDegree(CovarianceFamily family) => family switch
    {
        CovarianceFamily.Cubic => 1,
        CovarianceFamily.Quintic => 2,
        _ => 0,
    };

    private CovarianceTerm Term(CovarianceFamily family, double reach)
    {
        double length = reach * Math.Sqrt(coordinates.Length) * (family == CovarianceFamily.Spherical ? 2 : 1);
        Parameter range = Parameter.Estimated(length, 1e-3, 1e3), variance = Parameter.Estimated(1.0 / families.Length, 1e-8, 1e4);
        Parameter[] ranges = [.. Enumerable.Repeat(recipe.HasPriors ? range.WithPrior(length / reach, PriorSpread) : range, recipe.Distance == DistanceKind.PerInput ? coordinates.Length : 1)];
        CovarianceTerm term = family switch
        {
            CovarianceFamily.Nugget => new(family, Parameter.Estimated(0.05, 1e-8, 10)),
            CovarianceFamily.Linear or CovarianceFamily.Cubic or CovarianceFamily.Quintic => new(family, Parameter.Estimated(Math.Pow(0.1, 1 + LeastDegree(family)) * reach, 1e-12, 1e4)),
            CovarianceFamily.Power => new(family, Parameter.Estimated(0.3 * reach, 1e-8, 1e4), exponents: [Parameter.Estimated(1, 0.05, 1.99)]),
            CovarianceFamily.GeneralisedExponential => new(family, variance, ranges, ranges.Select(_ => Parameter.Estimated(1.7, 1, 2))),
            _ => new(family, variance, ranges),
        };
        return coordinates.Length < data.Points.Dimension ? term.On(coordinates) : term;
    }

    private Trend WantedTrend()
    {
        if (recipe.Mean is { } mean)
        {
            return Trend.KnownMean((mean - data.Scaling.Centre) / data.Scaling.Scale);
        }

        int degree = recipe.TrendDegree ?? families.Max(LeastDegree);
        Trend trend = drifts.Aggregate(Polynomial(degree), (sum, drift) => sum.WithDrift(drift));
        if (trend.TermCount > RegressionModel.MaxTrendTerms)
        {
            throw new InvalidInputException($"A trend of degree {degree} in {coordinates.Length} inputs has {trend.TermCount} terms, and the most is {RegressionModel.MaxTrendTerms}. Lower --trend.");
        }

        return trend.TermCount + SpareRows <= data.Rows.Length ? trend : throw new InvalidInputException(
            $"{data.Quantity.Name} has {data.Rows.Length} rows, too few for a trend of {trend.TermCount} terms. Add rows, give a lower --trend, or use --method auto.");
    }

    private Trend Polynomial(int degree) => Trend.Monomials(Trend.Polynomial(degree, coordinates.Length).Exponents.Select(powers =>
        Enumerable.Range(0, data.Points.Dimension).Select(input => Array.IndexOf(coordinates, input) is >= 0 and var slot ? powers[slot] : 0)));

    private int[]? FirstRepeat() => Enumerable.Range(0, data.Rows.Length)
        .GroupBy(row => row, row => data.Rows[row], SameRows.In([.. coordinates.Select(input => data.Points.Column(input).ToArray())]))
        .FirstOrDefault(place => place.Count() > 1)?.ToArray();
}
