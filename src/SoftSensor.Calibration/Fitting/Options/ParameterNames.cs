namespace SoftSensor.Calibration.Fitting.Options;

/// <summary>What <see cref="KrigingOptions.Fixed"/> calls the parameters.</summary>
internal static class ParameterNames
{
    public const string Nugget = "nugget", Sill = "sill", Range = "range", Exponent = "exponent", Noise = "noise";
}
