namespace SoftSensor.Calibration.Fitting.Logs.Kriged;

/// <summary>The size of a field.</summary>
/// <param name="Horizon">The longest lag, in steps, of its inputs and of its output.</param>
/// <param name="Points">How many inducing points it has.</param>
internal sealed record FieldShape(double Horizon, int Points)
{
    /// <summary>The output's lags, evenly spread in their logarithm.</summary>
    public double[] Lags =>
        [.. Enumerable.Range(0, FieldPass.Stages).Select(stage => Math.Round(Math.Pow(Horizon / 2, stage / (FieldPass.Stages - 1.0)), 1))];
}
