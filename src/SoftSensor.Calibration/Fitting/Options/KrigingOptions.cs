using System.Text.Json.Serialization;
using SoftSensor.Calibration.Fitting.Options;
using SoftSensor.Kriging;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting;

/// <summary>How the distance between two rows is measured.</summary>
public enum DistanceKind
{
    /// <summary>Each input has its own range.</summary>
    PerInput,

    /// <summary>One range, in standard deviations of the inputs.</summary>
    Scaled,

    /// <summary>One range, in the table's own unit, as on a map.</summary>
    Raw,
}

/// <summary>How the parameters that are not fixed are found.</summary>
public enum EstimationKind
{
    /// <summary>Restricted maximum likelihood.</summary>
    Reml,

    /// <summary>Maximum likelihood.</summary>
    Ml,

    /// <summary>Weighted least squares on the experimental variogram. It needs one range for all inputs.</summary>
    Wls,
}

/// <summary>One member of the kriging family. Left as it is, this is ordinary kriging with a Matérn 5/2, by REML.</summary>
public sealed record KrigingOptions
{
    /// <summary>The model of <see cref="FitMethod.Gp"/>, to amend.</summary>
    public static KrigingOptions Gp { get; } = new()
    {
        Name = "gp",
        Covariance = [CovarianceFamily.GeneralisedExponential],
        TrendDegree = 1,
        Estimation = EstimationKind.Ml,
    };

    /// <summary>The model of <see cref="FitMethod.Geostat"/>, to amend. Its b is noise, which allows repeated points.</summary>
    public static KrigingOptions Geostat { get; } = new()
    {
        Name = "geostat",
        Covariance = [CovarianceFamily.Power],
        Distance = DistanceKind.Scaled,
    };

    /// <summary>The names that <see cref="ParseCovariance"/> knows.</summary>
    public static IReadOnlyList<string> CovarianceNames { get; } = [.. FamilyNames.All];

    /// <summary>The families whose sum is the covariance, or none for the default.</summary>
    public IReadOnlyList<CovarianceFamily> Covariance { get; init; } = [];

    /// <summary>The polynomial trend's degree, from 0 to 3, or null for the least that the covariance allows.</summary>
    public int? TrendDegree { get; init; }

    /// <summary>The known mean of simple kriging.</summary>
    public double? Mean { get; init; }

    /// <summary>Columns that the mean follows. They become inputs, but stay out of the covariance.</summary>
    public IReadOnlyList<string> Drift { get; init; } = [];

    /// <summary>How distance is measured. By default each input has its own range.</summary>
    public DistanceKind Distance { get; init; }

    /// <summary>How parameters are found. The default is REML.</summary>
    public EstimationKind Estimation { get; init; }

    /// <summary>
    /// Parameters to hold, in the table's units. A name such as <c>spherical.range.x</c> may leave out parts:
    /// <c>range</c> means every range.
    /// </summary>
    public IReadOnlyList<(string Name, double Value)> Fixed { get; init; } = [];

    /// <summary>The sides of a block around each reading, to estimate the average over.</summary>
    public IReadOnlyList<(string Input, double Width)> Block { get; init; } = [];

    /// <summary>Cheap outputs, measured in more rows, that help the others by cokriging.</summary>
    public IReadOnlyList<string> Cokriged { get; init; } = [];

    [JsonInclude]
    internal string Name { get; init; } = "kriging";

    /// <summary>Whether weak priors keep the ranges sensible where the data say little.</summary>
    internal bool HasPriors => Name == Gp.Name;

    /// <summary>The likelihood to maximise, or null if the variogram is fitted instead.</summary>
    internal LikelihoodKind? Likelihood => Estimation switch
    {
        EstimationKind.Reml => LikelihoodKind.Restricted,
        EstimationKind.Ml => LikelihoodKind.Maximum,
        _ => null,
    };

    /// <summary>Reads a sum of families, such as <c>spherical+nugget</c>. <c>polynomial</c> is linear, cubic and quintic.</summary>
    /// <exception cref="InvalidInputException">A name is unknown. The message lists the known ones.</exception>
    public static IReadOnlyList<CovarianceFamily> ParseCovariance(string sum)
    {
        ArgumentNullException.ThrowIfNull(sum);
        return FamilyNames.Parse(sum);
    }

    /// <summary>Refuses what is wrong whatever the table holds.</summary>
    internal void Check()
    {
        Require.Items(Covariance, "KrigingOptions.Covariance");
        Require.Names(Drift, "KrigingOptions.Drift");
        Require.Names(Cokriged, "KrigingOptions.Cokriged");
        Require.Defined(Distance, "KrigingOptions.Distance");
        Require.Defined(Estimation, "KrigingOptions.Estimation");
        CheckValues(Fixed, "KrigingOptions.Fixed");
        CheckValues(Block, "KrigingOptions.Block");
        foreach (CovarianceFamily family in Covariance)
        {
            Require.Defined(family, "KrigingOptions.Covariance");
        }

        Require.That(
            Covariance.Count <= RegressionModel.MaxCovarianceTerms,
            $"KrigingOptions.Covariance takes at most {RegressionModel.MaxCovarianceTerms} terms, not {Covariance.Count}.");
        Require.That(
            TrendDegree is null or (>= 0 and <= RegressionModel.MaxTrendDegree),
            $"KrigingOptions.TrendDegree must be from 0 to {RegressionModel.MaxTrendDegree}, not {TrendDegree}.");
        Require.That(double.IsFinite(Mean ?? 0), "KrigingOptions.Mean must be a finite number.");
        Require.That(
            Mean is null || (TrendDegree is null && Drift.Count == 0 && Cokriged.Count == 0),
            "KrigingOptions.Mean says that the mean is known, so it cannot go with a trend, KrigingOptions.Drift or " +
            "KrigingOptions.Cokriged.");
        Require.That(
            Estimation != EstimationKind.Wls || Distance != DistanceKind.PerInput,
            "A variogram has one range for all inputs, so KrigingOptions.Estimation wls needs KrigingOptions.Distance scaled or raw.");
        Require.That(
            Cokriged.Count == 0 || (Estimation != EstimationKind.Wls && Block.Count == 0),
            "KrigingOptions.Cokriged cannot go with KrigingOptions.Estimation wls or KrigingOptions.Block.");
    }

    private static void CheckValues(IReadOnlyList<(string Name, double Value)> values, string option)
    {
        Require.Items(values, option);
        Require.Names([.. values.Select(value => value.Name)], option);
        foreach ((string name, double value) in values)
        {
            Require.That(value is >= 0 and <= 1e100, $"{option} takes numbers from 0 to 1e100, and that of '{name}' is not one.");
        }
    }
}
