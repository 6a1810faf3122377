namespace SoftSensor.Regression;

/// <summary>Takes a column from its own unit to the scale that a model works in, and back.</summary>
internal readonly record struct Scaling(double Centre, double Scale)
{
    // Rounding away the last digits makes a table in other units the very same problem, so it gets the very same fit.
    private const double Steps = 1e10;

    // Nothing is known this far out, and polynomial trends stay finite within it.
    private const double Furthest = 1e5;

    public ColumnSpread Spread => new(Centre, Scale);

    public double Apply(double value) => Math.Round(Math.Clamp((value - Centre) / Scale, -Furthest, Furthest) * Steps) / Steps;

    public double Restore(double scaled) => Centre + (Scale * scaled);
}
