namespace SoftSensor;

/// <summary>Where a model's inputs and outputs lay when it was calibrated, each in the model's order.</summary>
internal sealed record CalibrationSpread(ColumnSpread[] Inputs, ColumnSpread[] Outputs);

/// <summary>A column's centre and standard deviation, in its own unit.</summary>
internal readonly record struct ColumnSpread(double Centre, double Deviation)
{
    public double Standardise(double value) => (value - Centre) / Deviation;
}
