using SoftSensor.Calibration.Fitting.Faults;

namespace SoftSensor.Calibration.Diagnosis;

/// <summary>What holds for the whole of one output of a log.</summary>
public sealed class LogOutputDiagnosis
{
    internal LogOutputDiagnosis(OutputScreen screen) => Screen = screen;

    /// <summary>The output.</summary>
    public Quantity Output => Screen.Output;

    /// <summary>How many of its values were judged. It is 0 for an output that cannot be judged.</summary>
    public int RowCount => Screen.Model is null ? 0 : Screen.Samples.Count;

    /// <summary>The standard deviation of a sound value about what is expected, or NaN.</summary>
    public double Scatter => Screen.Model?.Scatter ?? double.NaN;

    /// <summary>How the rows between its samples were filled: <c>held</c>, <c>interpolated</c>, or null.</summary>
    public string? Filled => Screen.Filling?.Name;

    /// <summary>Roughly how long it runs ahead of its inputs, or 0.</summary>
    public double LeadSeconds => Screen.LeadSeconds;

    internal OutputScreen Screen { get; }
}
