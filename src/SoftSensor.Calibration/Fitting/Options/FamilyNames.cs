using System.Text.Json;
using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Fitting.Options;

/// <summary>What users call the covariance families.</summary>
internal static class FamilyNames
{
    private const string Polynomial = "polynomial";

    private static readonly OrderedDictionary<string, CovarianceFamily> Families = new(
        Enum.GetValues<CovarianceFamily>().Select(family => KeyValuePair.Create(Of(family), family)), StringComparer.OrdinalIgnoreCase);

    public static IEnumerable<string> All => Families.Keys.Append(Polynomial);

    public static string Of(CovarianceFamily family) => JsonNamingPolicy.KebabCaseLower.ConvertName(family.ToString());

    /// <summary>The families of a sum such as spherical+nugget.</summary>
    public static CovarianceFamily[] Parse(string sum) => [.. sum.Split('+', StringSplitOptions.TrimEntries).SelectMany(Named)];

    private static CovarianceFamily[] Named(string name)
    {
        if (name.Equals(Polynomial, StringComparison.OrdinalIgnoreCase))
        {
            return [CovarianceFamily.Linear, CovarianceFamily.Cubic, CovarianceFamily.Quintic];
        }

        return Families.TryGetValue(name, out CovarianceFamily family) ? [family] : throw new InvalidInputException(
            $"KrigingOptions.Covariance has no family '{name}'.{Spelling.Hint(name, All)} " +
            $"Join any of these with +: {string.Join(", ", All)}.");
    }
}
