using SoftSensor.Kriging;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting;

/// <summary>What users call the covariance families.</summary>
internal static class CovarianceNames
{
    private const string Polynomial = "polynomial";

    private static readonly OrderedDictionary<string, CovarianceFamily> Families = new(StringComparer.OrdinalIgnoreCase)
    {
        ["nugget"] = CovarianceFamily.Nugget,
        ["spherical"] = CovarianceFamily.Spherical,
        ["exponential"] = CovarianceFamily.Exponential,
        ["gaussian"] = CovarianceFamily.Gaussian,
        ["matern32"] = CovarianceFamily.Matern32,
        ["matern52"] = CovarianceFamily.Matern52,
        ["generalised-exponential"] = CovarianceFamily.GeneralisedExponential,
        ["linear"] = CovarianceFamily.Linear,
        ["power"] = CovarianceFamily.Power,
        ["cubic"] = CovarianceFamily.Cubic,
        ["quintic"] = CovarianceFamily.Quintic,
    };

    public static IEnumerable<string> All => Families.Keys.Append(Polynomial);

    public static string Of(CovarianceFamily family) => Families.First(entry => entry.Value == family).Key;

    /// <summary>The families of a sum such as spherical+nugget.</summary>
    public static CovarianceFamily[] Parse(string sum)
    {
        CovarianceFamily[] families = [.. sum.Split('+', StringSplitOptions.TrimEntries).SelectMany(Named)];
        return families.Length <= RegressionModel.MaxCovarianceTerms
            ? families
            : throw new InvalidInputException($"--covariance takes at most {RegressionModel.MaxCovarianceTerms} terms, not {families.Length}.");
    }

    private static CovarianceFamily[] Named(string name) =>
        name.Equals(Polynomial, StringComparison.OrdinalIgnoreCase) ? [CovarianceFamily.Linear, CovarianceFamily.Cubic, CovarianceFamily.Quintic]
        : Families.TryGetValue(name, out CovarianceFamily family) ? [family]
        : throw new InvalidInputException($"--covariance has no family '{name}'.{Spelling.Hint(name, All)} Join any of these with +: {string.Join(", ", All)}.");
}
