using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Options;
using SoftSensor.Kriging;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Steady;

/// <summary>Turns options into a kriging model of standardised data, with its parameters where estimation starts.</summary>
internal sealed class FamilyModel
{
    // A trend must leave this many rows to estimate the covariance from.
    private const int SpareRows = 2;
    private const double PriorSpread = 2;
    private const int MaxSphericalInputs = 3;

    // Each later term starts at a shorter range, or like terms would never part.
    private const double RangeStep = 3;

    private readonly KrigingOptions kriging;
    private readonly OutputData data;
    private readonly IReadOnlyList<CovarianceFamily> families;
    private readonly int[] coordinates, drifts;
    private readonly List<CalibrationWarning> warnings = [];

    /// <param name="kriging">What the user asked for.</param>
    /// <param name="data">The output.</param>
    /// <param name="sample">The points that parameters are estimated from.</param>
    public FamilyModel(KrigingOptions kriging, OutputData data, PointSet sample)
    {
        (this.kriging, this.data) = (kriging, data);
        families = kriging.Covariance.Count > 0 ? kriging.Covariance
            : kriging.Cokriged.Count > 0 ? [CovarianceFamily.Matern52, CovarianceFamily.Matern32]
            : [CovarianceFamily.Matern52];
        drifts = [.. data.VaryingInputs.Where(input => kriging.Drift.Lists(data.Inputs[input].Name))];
        coordinates = [.. data.VaryingInputs.Except(drifts)];
        Require.That(
            coordinates.Length > 0,
            "Every input that varies is in KrigingOptions.Drift, which leaves none for the covariance. Add one to FitOptions.Inputs.");
        if (coordinates.Length > MaxSphericalInputs && families.Contains(CovarianceFamily.Spherical))
        {
            warnings.Add(new CalibrationWarning(
                FitWarningCodes.InvalidCovariance,
                "The spherical covariance is valid in up to three inputs only, so variances may be too small. " +
                "Prefer exponential or matern32."));
        }

        Trend wanted = WantedTrend();
        Terms = TrendChoice.Of(wanted, sample);
        if (Terms.Dropped.Count > 0)
        {
            string names = string.Join(", ", Terms.Dropped.Select(wanted.Named([.. data.Inputs.Select(input => input.Name)]).TermName));
            warnings.Add(new CalibrationWarning(
                FitWarningCodes.TrendTermsDropped,
                $"{data.Quantity.Name}: the trend leaves out {names}, which these rows cannot tell from its other terms " +
                "(inputs are collinear, or have few levels)."));
        }
    }

    /// <summary>Where the search for a noise or a nugget starts, and its bounds, as shares of the output's variance.</summary>
    public static Parameter SmallVariance { get; } = Parameter.Estimated(0.05, 1e-8, 10);

    public TrendChoice Terms { get; }

    public NamedParameters Names => new(data, kriging.Distance);

    public IReadOnlyList<CalibrationWarning> Warnings => warnings;

    /// <param name="stretch">Multiplies the ranges that the search starts from.</param>
    public KrigingModel Start(double stretch = 1)
    {
        // Only repeated points can tell noise from a nugget, so without them a nugget stands for both.
        int[] repeat = FirstRepeat();
        bool isShort = data.Rows.Length <= RegressionModel.MaxPoints;
        bool isNoiseless = families.Contains(CovarianceFamily.Nugget) && repeat.Length == 0 && isShort;
        Covariance covariance = Covariance.Sum(families.Select((family, index) => Term(family, stretch / Math.Pow(RangeStep, index))));
        KrigingModel model = Names.Fix(new KrigingModel(covariance, Terms.Trend, isNoiseless ? 0 : SmallVariance), kriging.Fixed);
        Require.That(
            model.Noise.Value > 0 || repeat.Length == 0,
            $"With noise fixed at 0 a point has one value, but {RowSelection.Describe(repeat)} have the same inputs. " +
            "Let the noise be estimated, or leave one out with FitOptions.Exclude.");
        Require.That(
            model.Noise.Value > 0 || isShort,
            $"With noise fixed at 0 a model passes through every row, and it holds at most {RegressionModel.MaxPoints}. " +
            "Let the noise be estimated.");
        return model;
    }

    private static int MinDegree(CovarianceFamily family) => Math.Max(0, family.RequiredTrendDegree());

    /// <summary>Each parameter's start and bounds, for inputs and an output of unit variance.</summary>
    private CovarianceTerm Term(CovarianceFamily family, double stretch)
    {
        double length = stretch * Math.Sqrt(coordinates.Length) * (family == CovarianceFamily.Spherical ? 2 : 1);
        Parameter range = Parameter.Estimated(length, 1e-3, 1e3), variance = Parameter.Estimated(1.0 / families.Count, 1e-8, 1e4);
        int rangeCount = kriging.Distance == DistanceKind.PerInput ? coordinates.Length : 1;
        Parameter[] ranges = [.. Enumerable.Repeat(kriging.HasPriors ? range.WithPrior(length / stretch, PriorSpread) : range, rangeCount)];
        CovarianceTerm term = family switch
        {
            CovarianceFamily.Nugget => new(family, SmallVariance),
            CovarianceFamily.Linear or CovarianceFamily.Cubic or CovarianceFamily.Quintic =>
                new(family, Parameter.Estimated(Math.Pow(0.1, 1 + MinDegree(family)) * stretch, 1e-12, 1e4)),
            CovarianceFamily.Power =>
                new(family, Parameter.Estimated(0.3 * stretch, 1e-8, 1e4), exponents: [Parameter.Estimated(1, 0.05, 1.99)]),
            CovarianceFamily.GeneralisedExponential => new(family, variance, ranges, ranges.Select(_ => Parameter.Estimated(1.7, 1, 2))),
            _ => new(family, variance, ranges),
        };
        return coordinates.Length < data.Points.Dimension ? term.On(coordinates) : term;
    }

    private Trend WantedTrend()
    {
        if (kriging.Mean is { } mean)
        {
            return Trend.KnownMean((mean - data.Scaling.Centre) / data.Scaling.Scale);
        }

        int degree = kriging.TrendDegree ?? families.Max(MinDegree);
        Trend trend = drifts.Aggregate(Polynomial(degree), (sum, drift) => sum.WithDrift(drift));
        Require.That(
            trend.TermCount <= RegressionModel.MaxTrendTerms,
            $"A trend of degree {degree} in {coordinates.Length} inputs has {trend.TermCount} terms, and the most is " +
            $"{RegressionModel.MaxTrendTerms}. Lower KrigingOptions.TrendDegree.");
        Require.That(
            trend.TermCount + SpareRows <= data.Rows.Length,
            $"{data.Quantity.Name} has {data.Rows.Length} rows, too few for a trend of {trend.TermCount} terms. " +
            "Add rows, give a lower KrigingOptions.TrendDegree, or use FitOptions.Method auto.");
        return trend;
    }

    private Trend Polynomial(int degree)
    {
        int[] slots = [.. Enumerable.Range(0, data.Points.Dimension).Select(input => Array.IndexOf(coordinates, input))];
        return Trend.Monomials(
            Trend.Polynomial(degree, coordinates.Length).Exponents.Select(powers => slots.Select(slot => slot >= 0 ? powers[slot] : 0)));
    }

    /// <summary>The table's rows at the first place that has several, or none.</summary>
    private int[] FirstRepeat() => Enumerable.Range(0, data.Rows.Length)
        .GroupBy(row => row, row => data.Rows[row], SameRows.In(data.Points.Columns(coordinates)))
        .FirstOrDefault(place => place.Count() > 1)?.ToArray() ?? [];
}
