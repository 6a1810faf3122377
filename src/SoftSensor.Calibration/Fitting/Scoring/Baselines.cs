namespace SoftSensor.Calibration.Fitting;

/// <summary>What simpler models would achieve for one output of a log, scored as the model is. They show what it is worth.</summary>
public sealed class Baselines
{
    internal Baselines(double mean, double linear) => (Mean, Linear) = (mean, linear);

    /// <summary>The RMSE of always giving the mean.</summary>
    public double Mean { get; }

    /// <summary>The RMSE of a linear model of the inputs' past.</summary>
    public double Linear { get; }
}
