using System.Text.Json;
using SoftSensor.Kriging;
using SoftSensor.Storage;

namespace SoftSensor.Regression;

/// <summary>The terms of a covariance in a model file.</summary>
internal static class StoredCovariance
{
    public static void WriteTerm(Utf8JsonWriter writer, Covariance covariance)
    {
        var term = (CovarianceTerm)covariance;
        writer.WriteString("family", term.Family.ToString());
        writer.WriteNumber("variance", term.Variance.Value);
        writer.WriteNumbers("lengths", [.. term.LengthScales.Select(length => length.Value)]);
        writer.WriteNumbers("exponents", [.. term.Exponents.Select(exponent => exponent.Value)]);
        writer.WriteNumbers("inputs", [.. term.Inputs.Select(input => (double)input)]);
    }

    public static Covariance ReadTerm(JsonElement stored)
    {
        string name = stored.Field("family").AsText();
        return new CovarianceTerm(
            Enum.TryParse(name, out CovarianceFamily family) ? family : throw new InvalidDataException($"its covariance '{name}' is unknown"),
            stored.Field("variance").AsNumber(),
            stored.Field("lengths").AsNumbers().Select(Parameter.Fixed),
            stored.Field("exponents").AsNumbers().Select(Parameter.Fixed),
            stored.Field("inputs").AsItems().Select(input => input.AsInteger(0, RegressionModel.MaxInputs)));
    }
}
