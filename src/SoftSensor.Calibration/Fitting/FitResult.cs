using SoftSensor.Calibration.Validation;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting;

/// <summary>A fitted model, and how well it did.</summary>
public sealed class FitResult
{
    internal FitResult(RegressionModel model, TrainingTable table, IReadOnlyList<OutputFit> outputs, IReadOnlyList<string> warnings)
    {
        (Regression, Table, Outputs, Warnings) = (model, table, outputs, warnings);
        Scores = [.. outputs.Select(output => output.Scores)];
    }

    /// <summary>The model, ready to save or to use.</summary>
    public SensorModel Model => Regression;

    /// <summary>For each output in order, the scores of estimating each row from all the others.</summary>
    public IReadOnlyList<Scores> Scores { get; }

    /// <summary>What the user should know: rows that were left out or look wrong, and outputs that the inputs do not explain.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal RegressionModel Regression { get; }

    internal TrainingTable Table { get; }

    internal IReadOnlyList<OutputFit> Outputs { get; }
}
